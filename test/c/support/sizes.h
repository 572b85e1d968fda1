// Included ahead of every file. It turns three sizes into variables, so that a small input can
// cross the edges of windows, batches and unpacked blocks.
#ifndef TEST_SIZES_H
#define TEST_SIZES_H

extern unsigned test_chunk_bytes, test_batch_bytes, test_block_bytes;

#define USUAL_BYTES (256 * 1024)
#define SOURCE_CHUNK_BYTES test_chunk_bytes
#define GUNZIP_BLOCK_BYTES test_block_bytes
#define BATCH_BYTES test_batch_bytes
// With small batches, a few rows are enough to have indexes filled late.
#define RECORDS_TO_JUDGE_BY ((int64_t)test_batch_bytes / 64)

#endif
