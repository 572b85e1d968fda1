// What text in a legacy encoding looks like, language by language. Letters stand in the order of
// their frequency, and an `oddities` pattern finds spellings that the language hardly has.

export interface Alphabet {
  /** Latin letters mix with ASCII ones in a word, and those of other scripts do not. */
  script: 'latin' | 'other';
  encodings: readonly string[];
  letters: string;
  oddities?: RegExp;
}

export interface Ideographs {
  script: 'ideographs';
  encodings: readonly string[];
  frequent: string;
  hasKana?: boolean;
}

export type Language = Alphabet | Ideographs;

export const WESTERN = 'windows-1252';
const WESTERN_ENCODINGS = [WESTERN, 'macintosh', 'cp850'];
const CENTRAL = ['windows-1250', 'iso-8859-2'];
const CYRILLIC = ['windows-1251', 'koi8-r', 'koi8-u', 'cp866', 'iso-8859-5'];

/** What other Latin alphabets turn into when they are taken for Windows-1252, in lower case. */
export const NOT_WESTERN = new RegExp(
  [
    '[ðþý\\x80-\\x9f\\ufffd]',
    '\\p{L}[³¹¿£¥¾¼¯±¶¦¡¬©«»µ¢¤‚„†‡ˆ‰‹›ƒ]\\p{L}',
    '[£¥¯¦¬©®ª¶³¾¼]\\p{L}{3}',
    '\\p{L}{2}[¹±¿¾]|[aeiouyó]³|[aeiou]º\\p{L}',
    'œ[^ubdisn ]',
    'è[aiíáoun](?!e)|(?<!\\p{L})è(?!me|re|s)\\p{L}|[ìù]\\p{L}',
    'ø[íáeia]|[iaêyœ]æ(?!\\p{L})|ê(?!\\p{L})(?<![cvlêu]ê)',
    'õ(?!e)|ã(?![oe])|û(?![tlrcn])',
  ].join('|'),
  'gu',
);

const latin = (encodings: readonly string[], letters: string, oddities?: RegExp): Alphabet => ({
  script: 'latin',
  encodings,
  letters,
  oddities,
});
const western = (letters: string): Alphabet => latin(WESTERN_ENCODINGS, letters, NOT_WESTERN);

const CYRILLIC_ODDITIES =
  /(?<!\p{L})[ьыъ]|[аеиоуыэюя][ьы]|[бвгджзклмнпрстфхцчшщ](?:й|[бвгджзклмнпрстфхцчшщ]{3})|[аеиоуыэюя]{3}/gu;

const LANGUAGES_BY_NAME: Record<string, Language> = {
  // Lists of names and places draw on all Western languages at once.
  international: western('éáüöíóäèñçãøåúàêôßæâëïîòìùõûœšžýðþÿ'),
  french: western('éèàêçôîâûùïëœ'),
  german: western('üäößé'),
  spanish: western('óíáéñúü'),
  portuguese: western('ãçáéíóêõúâôà'),
  italian: western('àèùòéì'),
  swedish: western('äöåé'),
  danish: western('øåæé'),
  // These have spellings that NOT_WESTERN finds odd, such as èn, or letters of their own.
  catalan: latin([WESTERN], 'óéàèíçòúïüá'),
  albanian: latin([WESTERN], 'ëçéè'),
  afrikaans: latin([WESTERN], 'êëéïôû'),
  walloon: latin([WESTERN], 'èîéåêôûçâ'),
  finnish: latin([WESTERN], 'äöšåž'),
  estonian: latin([WESTERN], 'äõüöšž'),
  icelandic: latin(
    [WESTERN],
    'ðíáóþæúöýé',
    /(?<!\p{L})ð|[aeiouy](?:ý|þ[aeiu])|þ(?![aeiouyáéíóúýæöjrv])/gu,
  ),

  polish: latin(CENTRAL, 'łęąóżśćńź', /(?<!\p{L})[ąęń]|[ćńś][aeiouy]/gu),
  czech: latin(CENTRAL, 'íáěéřčžýšůúňťďó', /(?<!\p{L})[ěůý]|ř[bcdfghjlprv]/gu),
  slovak: latin(CENTRAL, 'áíčýéžúšťľóňôäďĺŕ', /(?<!\p{L})ý/gu),
  hungarian: latin(CENTRAL, 'éáóöíőüúű'),
  croatian: latin(CENTRAL, 'čšžćđ'),
  romanian: latin(CENTRAL, 'ăţşîâ', /ăo/gu),
  turkish: latin(['windows-1254'], 'ıüşçğöİâî', /(?<![aeıioöuüâ])ğ/gu),
  lithuanian: latin(['windows-1257'], 'šėųžįąūčę'),
  latvian: latin(['windows-1257'], 'āēīšūņļžķģč'),

  russian: {
    script: 'other',
    encodings: CYRILLIC,
    letters: 'оаеинртслвкмдпуяыьгзбчйхжшюцфщэёъ',
    oddities: CYRILLIC_ODDITIES,
  },
  ukrainian: {
    script: 'other',
    encodings: CYRILLIC,
    letters: 'аоніиврекстлдумпязьбгчйхцїжюшєфщґ',
    oddities: CYRILLIC_ODDITIES,
  },
  bulgarian: {
    script: 'other',
    encodings: CYRILLIC,
    letters: 'аеионтрсвлкдпмзяъубгчјцйжфшщхюњљћђџ',
    oddities: CYRILLIC_ODDITIES,
  },
  greek: {
    script: 'other',
    encodings: ['windows-1253', 'iso-8859-7'],
    letters: 'αοιετνρκσμλπςηυίάόέδγήωχύθφώβξζψϊΐϋ',
    oddities: /(?<!\p{L})[’¶]\p{L}|ς\p{L}|[άέήίόύώ]\p{L}*[άέήίόύώ]|\p{L}[βγδζθκλμπτφχψ](?!\p{L})/gu,
  },
  hebrew: {
    script: 'other',
    encodings: ['windows-1255'],
    letters: 'יוהלראתמבנשדקםעחפסכןטגצזףךץ',
    oddities: /[ךםןףץ]\p{L}|\p{L}[כמנצ](?!\p{L})/gu,
  },
  arabic: {
    script: 'other',
    encodings: ['windows-1256', 'iso-8859-6'],
    letters: 'اليمونرتبةدعسفكهقحأجصشطخإزىضغذثئءظآؤپچگکژ',
    oddities: /[ةى]\p{L}|(?<!\p{L})[ةىئؤء]/gu,
  },
  thai: {
    script: 'other',
    encodings: ['windows-874'],
    letters: 'านรอกเ่มงัี้ยลวิดทสตะปบคหแพขจืใไชู็ุำ์โึถผซศธณษฟญภฐฉฮฝ๊ๆฤฎฏ๋ฬฒฑฆ',
    oddities: /(?<![ก-๎])[\p{M}ะาำ]|[เแโใไ](?![ก-ฮ])|[ก-ฮ]{6}/gu,
  },

  japanese: {
    script: 'ideographs',
    encodings: ['shift_jis', 'euc-jp'],
    hasKana: true,
    frequent:
      '日一国人年大十二本中長出三時行見月分後前生五間上東四今金九入学高円子外八六下来気小七山話女北午百書先' +
      '名川千水男西電校語土木食車南何万白天毎火右左会同事自社発者地業方新場員立開手力問代明動京目通言理体田' +
      '主題意不作用度強公持野以家世多正安院心界教文元重近考画海売知道集別物使品計特私始朝運終台広住真有口少' +
      '町料工建空急止送切転研究着店質待試銀映験英医仕写字答夜音注古買図週室政議民連対部合市内相定回選米実関' +
      '決全表経最現調化当約法性要制治務成期取都和機平加受続進数記初指支産点報済活原共得解交資予向際面告区県' +
      '府阪号番価格額量商氏所齢藤佐鈴橋井村島崎岡福神横浜屋松林種類単備税込',
  },
  simplifiedChinese: {
    script: 'ideographs',
    encodings: ['gb18030'],
    frequent:
      '的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里' +
      '用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日' +
      '者意无力与长把机十民第公此已工使情明性知全三又关点正业外将两高间由问很最重并物手应向文体政美相见被利' +
      '二等产或新制身果加西斯月话合回特代内信表化给世位次度门任常先海通教原东声提立及比员解水名真论处入口认' +
      '条平系气题活更别打女变四神总何电数安少报才结反受目量再建务接必场件计管期市直德资山金指克统区保形社科' +
      '基书王李张刘陈杨黄赵周吴姓京北南广州深圳省城县址价格号编码单额品商类型称龄男备注销售司江河华亚尔',
  },
  traditionalChinese: {
    script: 'ideographs',
    encodings: ['big5'],
    frequent:
      '的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子得於下自之年過發後作用道行' +
      '所家種事成方多經法學如都同現當動面起定天分進好小部其主理心本前開日者意無力與長機十民第公工使明性全三' +
      '關點正業外高間最重物手應文體政美相利二等產新加西斯月合特代內表化位次度門海通東員水名入口平別女四總電' +
      '數安量建務場件計期市資山金區書王李張劉陳林黃吳姓台臺北南雄縣城址價格號編碼單額品商類稱齡男備註司亞爾',
  },
  korean: {
    script: 'ideographs',
    encodings: ['cp949'],
    frequent:
      '이다의는에을를하가고지로기한리사서은시스도자대어수인정아일나부상구전제주해있적국보소성장원라동화시명' +
      '과용니문트으여우조경연공신만비치마요실개업중학위내들것없않습합할된입파미드선무오계유세관금방호회분영' +
      '김박최강윤임민희철준현진름울산천광남북역번격량품날짜월년목단액판매객코그르크프터레러모바안재교생간식',
  },
};

export const LANGUAGES = Object.values(LANGUAGES_BY_NAME);

/** The two-byte codes of each standard's everyday characters, and the least second byte. */
export const EVERYDAY_CODES: Record<string, { first: number; last: number; trail: number }> = {
  shift_jis: { first: 0x889f, last: 0x9872, trail: 0x40 },
  'euc-jp': { first: 0xb0a1, last: 0xcfd3, trail: 0xa1 },
  gb18030: { first: 0xb0a1, last: 0xd7f9, trail: 0xa1 },
  big5: { first: 0xa440, last: 0xc67e, trail: 0x40 },
  cp949: { first: 0xb0a1, last: 0xc8fe, trail: 0xa1 },
};
