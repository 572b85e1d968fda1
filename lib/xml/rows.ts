// Finds the rows and columns among a document's elements, and writes them as records.
import { ImpexpError, type ErrorCode } from '../errors';
import { RecordWriter } from '../io/records';

const MAX_DEPTH = 1000;
const MAX_KNOWN_COLUMNS = 4000;
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const BASE64 = /^[\w+/]*={0,2}$/;
const TYPES = new Set(['INTEGER', 'REAL', 'TEXT', 'BLOB', 'NULL']);

/** Why a row cannot be stored. The native side fails or skips it, as onError says. */
interface Problem {
  code: 'MALFORMED' | 'AMBIGUOUS';
  line: number;
  message: string;
}

interface Element {
  name: string;
  attributes: Record<string, string>;
  line: number;
  text: string;
  hasChildren: boolean;
  /** Whether its TYPE is a storage class, as in an export, and no child has disproved that. */
  isTyped: boolean;
  /** The column's name, for an element inside a row. */
  path?: string;
}

const unescapeName = (name: string): string =>
  name.includes('_x')
    ? name.replace(/_x(00(?:0[\dA-F]|10)[\dA-F]{4}|[\dA-F]{4})_/gi, (_, code: string) =>
        String.fromCodePoint(parseInt(code, 16)),
      )
    : name;

function isBlank(text: string): boolean {
  // XML has no other characters up to the space.
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 32) return false;
  return true;
}

const isData = (attribute: string): boolean => !/^(xmlns|xsi:|xml:space)/.test(attribute);

const fail = (code: ErrorCode, { line }: Element, message: string): never => {
  throw new ImpexpError(code, message, { line });
};

const isBase64 = ({ attributes: { TYPE, ENCODING } }: Element): boolean =>
  ENCODING === 'base64' && (TYPE === 'TEXT' || TYPE === 'BLOB');

/** Whether an attribute of a typed element says how to read its text, rather than being data. */
const isMarker = (element: Element, attribute: string): boolean =>
  attribute === 'TYPE' || (attribute === 'ENCODING' && isBase64(element));

function hasOnlyMarkers(element: Element): boolean {
  for (const name in element.attributes) if (!isMarker(element, name) && isData(name)) return false;
  return true;
}

/** Adds the element's value. Returns false if the text is not what the element says. */
function writeTyped(output: RecordWriter, column: string, element: Element): boolean {
  const { text } = element;
  const { TYPE } = element.attributes;
  if (isBase64(element)) {
    const bare = text.replace(/\s+/g, '');
    if (bare.length % 4 !== 0 || !BASE64.test(bare) || bare.includes('_')) return false;
    if (TYPE === 'TEXT') output.text(column, Buffer.from(bare, 'base64'));
    else output.blob(column, Buffer.from(bare, 'base64'));
  } else if (TYPE === 'NULL') output.null(column);
  else if (TYPE === 'TEXT') output.text(column, text);
  else if (TYPE === 'BLOB') {
    if (/[\u0100-\uffff]/.test(text)) return false;
    output.blob(column, Buffer.from(text, 'latin1'));
  } else if (TYPE === 'INTEGER' && JSON_NUMBER.test(text)) output.decimal(column, text);
  else {
    const number = text.trim().replace('Inf', '9e999'); // As the original writes infinity.
    if (!JSON_NUMBER.test(number)) return false;
    output.decimal(column, TYPE === 'REAL' && !/[.e]/i.test(number) ? `${number}.0` : number);
  }
  return true;
}

function describeBadValue(element: Element): string {
  const { name, attributes } = element;
  if (isBase64(element)) return `<${name}> is not valid base64`;
  if (attributes.TYPE === 'BLOB') return `the BLOB <${name}> holds a character that is not a byte`;
  return `<${name}> is not the ${attributes.TYPE} that it says it is`;
}

export class XmlRows {
  /** The records made so far, for the caller to take. */
  readonly output = new RecordWriter();
  /** How many rows there were, and how many elements outside them were ignored. */
  rows = 0;
  ignored = 0;
  /** The first in the current row. */
  problem?: Problem;
  readonly #open: Element[] = [];
  /** The last row that had each column. */
  readonly #columns = new Map<string, { row: number }>();
  #hasFields = false;
  #row?: Element;
  #rowName?: string;
  /** The line of a row that has no element of its own, as the original may write them. */
  #looseLine = 0;

  constructor(private readonly item?: string) {}

  get isInsideRow(): boolean {
    return this.#row !== undefined || this.#looseLine > 0;
  }

  open(rawName: string, attributes: Record<string, string>, line: number): void {
    const parent = this.#open.at(-1);
    const name = unescapeName(rawName);
    const element: Element = {
      name,
      attributes,
      line,
      text: '',
      hasChildren: false,
      isTyped: TYPES.has(attributes.TYPE ?? ''),
      path: undefined,
    };
    if (this.#open.push(element) > MAX_DEPTH)
      fail('LIMIT', element, `the XML is nested more than ${MAX_DEPTH} deep`);
    if (parent?.isTyped) this.#reopenAsParent(parent);
    if (parent) parent.hasChildren = true;

    if (this.#row) this.#openColumn(element, parent?.path);
    else if (
      this.item === undefined
        ? this.#open.length === 2 && !(element.isTyped && hasOnlyMarkers(element))
        : name === this.item || rawName === this.item
    )
      this.#openRow(element);
  }

  text(text: string): void {
    const element = this.#open.at(-1);
    if (element && (!element.hasChildren || !isBlank(text))) element.text += text;
  }

  close(): void {
    const element = this.#open.pop() as Element;
    if (element.isTyped && !this.#row && this.item === undefined) this.#openLooseColumn(element);
    if (element.isTyped && element.attributes.TYPE === 'NULL' && !isBlank(element.text))
      this.#dropType(element);
    if (element.isTyped && element.path !== undefined) {
      if (!writeTyped(this.output, element.path, element))
        this.#reject('MALFORMED', element, describeBadValue(element));
      this.#claim(element, element.path);
      return;
    }

    const hasText = !isBlank(element.text);
    if (hasText && element.hasChildren && this.#row)
      this.#reject(
        'MALFORMED',
        element,
        `<${element.name}> holds both text and elements, which fits no column`,
      );
    if (element === this.#row) {
      if (hasText && !this.#hasFields && this.item === undefined)
        this.#reject(
          'AMBIGUOUS',
          element,
          `<${element.name}> holds text, not columns; name the element of each row with the option item`,
        );
      if (hasText) this.#add(element, element.name, element.text);
      this.#endRow(element.line);
    } else if (element.path === undefined) {
      this.ignored += Number(hasText);
      this.end();
    } else if (!element.hasChildren) {
      const isNil = /^(true|1)$/.test(element.attributes['xsi:nil'] ?? '');
      this.#add(element, element.path, isNil ? null : element.text);
    }
  }

  end(): void {
    if (this.#looseLine) this.#endRow(this.#looseLine);
  }

  /** An element with children is no typed value. Below the root, it is a row. */
  #reopenAsParent(parent: Element): void {
    this.#dropType(parent);
    if (!this.#row && this.item === undefined && parent === this.#open[1]) this.#openRow(parent);
  }

  /** Makes data of the attributes that seemed to describe the element's value. */
  #dropType(element: Element): void {
    element.isTyped = false;
    if (element.path === undefined) return;
    for (const [name, value] of Object.entries(element.attributes))
      if (isMarker(element, name)) this.#add(element, `${element.path}.${name}`, value);
  }

  #openLooseColumn(element: Element): void {
    if (this.#columns.get(element.name)?.row === this.rows) this.#endRow(this.#looseLine);
    this.#looseLine ||= element.line;
    element.path = element.name;
    this.#addAttributes(element, `${element.path}.`);
  }

  #openRow(element: Element): void {
    this.end();
    element.isTyped = false;
    this.#rowName ??= element.name;
    if (element.name !== this.#rowName)
      fail(
        'AMBIGUOUS',
        element,
        `both <${this.#rowName}> and <${element.name}> might be rows; choose with the option item`,
      );
    this.#row = element;
    this.#addAttributes(element, '');
  }

  #openColumn(element: Element, parentPath?: string): void {
    // <field name="id">, as MySQL and others write it.
    const label = /^(field|column)$/.test(element.name) ? element.attributes.name : undefined;
    element.path = (parentPath === undefined ? '' : `${parentPath}.`) + (label ?? element.name);
    if (element.isTyped && hasOnlyMarkers(element)) return;
    this.#addAttributes(element, `${element.path}.`, label && 'name');
  }

  #addAttributes(element: Element, prefix: string, except?: string): void {
    for (const [name, value] of Object.entries(element.attributes))
      if (name !== except && isData(name) && !(element.isTyped && isMarker(element, name)))
        this.#add(element, prefix + unescapeName(name), value);
  }

  #add(element: Element, column: string, text: string | null): void {
    this.#claim(element, column);
    if (text === null) this.output.null(column);
    else this.output.untyped(column, text);
  }

  /** Notes that the row has this column, which it may have only once. */
  #claim(element: Element, column: string): void {
    let known = this.#columns.get(column);
    if (!known) this.#columns.set(column, (known = { row: -1 }));
    if (known.row === this.rows)
      this.#reject(
        'AMBIGUOUS',
        element,
        `<${column}> comes twice in one <${this.#rowName}>; if the rows lie deeper, name their element with the option item`,
      );
    known.row = this.rows;
    this.#hasFields = true;
  }

  #reject(code: Problem['code'], { line }: Element, message: string): void {
    this.problem ??= { code, line, message };
  }

  #endRow(line: number): void {
    const { problem } = this;
    if (problem) this.output.reject(problem.line, problem.code, problem.message);
    else this.output.endRecord(line);
    this.problem = undefined;
    this.#hasFields = false;
    // Rows with ever new names must not fill the memory.
    if (this.#columns.size > MAX_KNOWN_COLUMNS) this.#columns.clear();
    this.#row = undefined;
    this.#looseLine = 0;
    this.rows++;
  }
}
