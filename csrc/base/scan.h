// Finds special bytes sixteen at a time. SSE2 and NEON are part of every x64 and arm64 processor,
// so nothing here depends on the machine that built it. Every scan may read 15 bytes past the end
// of its input, and write as many past the end of its output: BUFFER_SLACK covers that.
#ifndef IMPEXP_BASE_SCAN_H
#define IMPEXP_BASE_SCAN_H

#include "platform.h"

#define LANE_COUNT 16

#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
typedef __m128i lanes;
ALWAYS_INLINE lanes lanes_load(const char *p) { return _mm_loadu_si128((const lanes *)p); }
ALWAYS_INLINE lanes lanes_equal(lanes v, char c) { return _mm_cmpeq_epi8(v, _mm_set1_epi8(c)); }
ALWAYS_INLINE lanes lanes_unusual(lanes v, char c) { return _mm_cmplt_epi8(v, _mm_set1_epi8(c)); }
ALWAYS_INLINE lanes lanes_or(lanes a, lanes b) { return _mm_or_si128(a, b); }
ALWAYS_INLINE bool lanes_any(lanes v) { return _mm_movemask_epi8(v) != 0; }
ALWAYS_INLINE size_t lanes_first(lanes v) {
  return (size_t)trailing_zeros((unsigned)_mm_movemask_epi8(v) | 1u << LANE_COUNT);
}

#elif defined(__aarch64__) && !defined(__AARCH64EB__) || defined(_M_ARM64)
#include <arm_neon.h>
typedef uint8x16_t lanes;
ALWAYS_INLINE lanes lanes_load(const char *p) { return vld1q_u8((const uint8_t *)p); }
ALWAYS_INLINE lanes lanes_equal(lanes v, char c) { return vceqq_u8(v, vdupq_n_u8((uint8_t)c)); }
ALWAYS_INLINE lanes lanes_unusual(lanes v, char c) {
  return vcltq_s8(vreinterpretq_s8_u8(v), vdupq_n_s8((int8_t)c));
}
ALWAYS_INLINE lanes lanes_or(lanes a, lanes b) { return vorrq_u8(a, b); }
ALWAYS_INLINE bool lanes_any(lanes v) { return vmaxvq_u8(v) != 0; }
ALWAYS_INLINE size_t lanes_first(lanes v) {
  // NEON has no movemask. A narrowing shift leaves four bits of each lane instead.
  uint64_t nibbles = vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(v), 4)), 0);
  return nibbles ? (size_t)trailing_zeros(nibbles) / 4 : LANE_COUNT;
}

#else
typedef struct lanes {
  signed char at[LANE_COUNT];
} lanes;
ALWAYS_INLINE lanes lanes_load(const char *p) {
  lanes v;
  memcpy(&v, p, LANE_COUNT);
  return v;
}
ALWAYS_INLINE lanes lanes_equal(lanes v, char c) {
  for (int i = 0; i < LANE_COUNT; i++) v.at[i] = v.at[i] == (signed char)c;
  return v;
}
ALWAYS_INLINE lanes lanes_unusual(lanes v, char c) {
  for (int i = 0; i < LANE_COUNT; i++) v.at[i] = v.at[i] < (signed char)c;
  return v;
}
ALWAYS_INLINE lanes lanes_or(lanes a, lanes b) {
  for (int i = 0; i < LANE_COUNT; i++) a.at[i] |= b.at[i];
  return a;
}
ALWAYS_INLINE size_t lanes_first(lanes v) {
  size_t i = 0;
  while (i < LANE_COUNT && !v.at[i]) i++;
  return i;
}
ALWAYS_INLINE bool lanes_any(lanes v) { return lanes_first(v) < LANE_COUNT; }
#endif

// lanes_unusual(v, c) marks the bytes that are below `c` or not ASCII.

ALWAYS_INLINE lanes lanes_either(lanes v, char a, char b) {
  return lanes_or(lanes_equal(v, a), lanes_equal(v, b));
}

// Marks the special bytes. Pass a constant, so that it is inlined into the scan.
typedef lanes (*scan_test)(lanes);

// These step by a constant until they find something, so that no load waits for the test before it.

// The first special byte, or `end`.
ALWAYS_INLINE const char *scan_find(const char *p, const char *end, scan_test is_special) {
  for (; p < end; p += LANE_COUNT) {
    lanes special = is_special(lanes_load(p));
    if (!lanes_any(special)) continue;
    p += lanes_first(special);
    break;
  }
  return p < end ? p : end;
}

// Copies up to the first special byte, advancing both pointers. Returns false if there was none.
ALWAYS_INLINE bool scan_copy(char **out, const char **p, const char *end, scan_test is_special) {
  const char *from = *p;
  for (char *to = *out;; to += LANE_COUNT, from += LANE_COUNT) {
    lanes special = is_special(lanes_load(from));
    size_t left = (size_t)(end - from);
    memcpy(to, from, LANE_COUNT);
    if (!lanes_any(special) && left > LANE_COUNT) continue;
    size_t plain = lanes_first(special);
    size_t taken = plain < left ? plain : left;
    *out = to + taken;
    *p = from + taken;
    return plain < left;
  }
}

#endif
