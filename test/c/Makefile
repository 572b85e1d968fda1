# The C tests and fuzzers; see docs/testing.md. Needs clang with its sanitizer runtimes.
ROOT := $(abspath ../..)
OUT ?= $(ROOT)/.cache/native
SQLITE := $(ROOT)/node_modules/better-sqlite3/deps/sqlite3
CLANG ?= clang

# Each fuzz target runs FUZZ_RUNS inputs, or for FUZZ_SECONDS if that is set.
FUZZ_RUNS ?= 5000
FUZZ_SEED ?= 1
FUZZ_LENGTH := $(if $(FUZZ_SECONDS),-max_total_time=$(FUZZ_SECONDS),-runs=$(FUZZ_RUNS))
TARGETS := script csv json xml xlsx records translated arguments

FLAGS := -std=gnu11 -O1 -gline-tables-only -fno-omit-frame-pointer -ffp-contract=off -pthread \
  -Wall -Wextra -Werror -DSQLITE_CORE -isystem $(SQLITE) -include support/sizes.h -MMD -MP
ADDRESS := -fsanitize=address,undefined -fno-sanitize-recover=all
THREAD := -fsanitize=thread
wrap = $(foreach name,$(1),-Wl,--wrap=$(name))
FAULTY := $(call wrap,malloc calloc realloc free pthread_create open64 close read pread64 write \
  pwrite64 fsync rename)
FENCED := $(call wrap,open64 mkdir unlink rename stat64 lstat64 access)

SOURCES := $(shell cd $(ROOT) && find csrc -name '*.c') test/c/support/harness.c
objects = $(SOURCES:%.c=$(OUT)/$(1)/%.o) $(OUT)/sqlite3.o
HERE := $(OUT)/address/test/c

# The whole binary as Node loads it, and the tests that call most of csrc/addon/.
ADDON_SOURCES := $(shell cd $(ROOT) && find csrc -name '*.c' -o -name '*.cc')
ADDON_TESTS := test/options test/samples conformance/basics conformance/settling \
  conformance/stopping
NODE_HEADERS ?= $(shell node -p "path.join(process.execPath, '../../include/node')")
ADDON_FLAGS := -O0 -gline-tables-only -fPIC -fvisibility=hidden -ffp-contract=off -pthread \
  -isystem $(SQLITE) -MMD -MP
NAPI_FLAGS = -std=gnu++17 -fno-exceptions -fno-rtti -DNAPI_VERSION=8 -DNAPI_DISABLE_CPP_EXCEPTIONS \
  -DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS -isystem $(NODE_HEADERS) \
  -isystem $(ROOT)/node_modules/node-addon-api
ASAN_RUNTIME = $(shell $(CLANG) -print-file-name=libclang_rt.asan-$(shell uname -m).so)

export ASAN_OPTIONS := detect_leaks=1:quarantine_size_mb=16:malloc_context_size=12
export UBSAN_OPTIONS := print_stacktrace=1
export TSAN_OPTIONS := halt_on_error=1

.SECONDARY:
.PHONY: sanitize fuzz run-addon

sanitize: $(addprefix run-,faults-1 faults-2 threads arity api large addon)
fuzz: $(addprefix fuzz-,$(TARGETS))

run-%: $(OUT)/bin/%
	$<

run-api: $(OUT)/bin/api
	mkdir -p $(OUT)/api && cd $(OUT)/api && $<

# Node is not instrumented, so the runtime is preloaded. It frees little at exit, so no leak check.
run-addon: $(OUT)/bin/impexp.node
	cd $(ROOT) && npx tsc && SQLITE_IMPEXP_BINARY=$< LD_PRELOAD=$(ASAN_RUNTIME) \
	  ASAN_OPTIONS=detect_leaks=0:quarantine_size_mb=16:malloc_context_size=2 \
	  node node_modules/jest/bin/jest.js --runInBand --verbose=false $(ADDON_TESTS)

# In two halves, one for each core. ONLY picks scenarios by a part of their name.
run-faults-%: $(OUT)/bin/faults
	$< $* 2 '$(ONLY)'

# What a timed run finds stays as the start of the next. A counted run starts from the seeds alone.
fuzz-%: $(OUT)/bin/fuzz-%
	@mkdir -p $(OUT)/corpus/$* $(OUT)/findings
	$< -seed=$(FUZZ_SEED) $(FUZZ_LENGTH) -max_len=4096 -timeout=30 -verbosity=0 -print_funcs=0 -print_final_stats=1 \
	  -dict=fuzz/$*.dict -artifact_prefix=$(OUT)/findings/$*- $(if $(FUZZ_SECONDS),$(OUT)/corpus/$*) \
	  -seed_inputs=$(shell ls $(CURDIR)/fuzz/corpus/$*/* | paste -sd,)

# Not instrumented, so that it compiles once and the fuzzers follow our code alone. Without
# lookaside, each of its allocations goes to malloc, where it is watched and can be failed.
$(OUT)/sqlite3.o: $(SQLITE)/sqlite3.c
	@mkdir -p $(@D)
	$(CLANG) -O1 -fno-omit-frame-pointer -w -DSQLITE_OMIT_LOOKASIDE -DSQLITE_ENABLE_FTS5 \
	  -DSQLITE_ENABLE_RTREE -DSQLITE_ENABLE_COLUMN_METADATA -DSQLITE_ENABLE_DBSTAT_VTAB -c $< -o $@

# -MT keeps the name in the .d file, which ccache would make relative and make would then not know.
$(OUT)/address/csrc/%.o: COVERAGE := -fsanitize=fuzzer-no-link
$(OUT)/address/%.o: $(ROOT)/%.c Makefile
	@mkdir -p $(@D)
	@$(CLANG) $(FLAGS) $(ADDRESS) $(COVERAGE) -MT $@ -c $< -o $@

$(OUT)/thread/%.o: $(ROOT)/%.c Makefile
	@mkdir -p $(@D)
	@$(CLANG) $(FLAGS) $(THREAD) -MT $@ -c $< -o $@

$(OUT)/addon/%.c.o: $(ROOT)/%.c Makefile
	@mkdir -p $(@D)
	@$(CLANG) -std=gnu11 $(ADDON_FLAGS) $(ADDRESS) -MT $@ -c $< -o $@

$(OUT)/addon/%.cc.o: $(ROOT)/%.cc Makefile
	@mkdir -p $(@D)
	@$(CLANG) $(NAPI_FLAGS) $(ADDON_FLAGS) $(ADDRESS) -MT $@ -c $< -o $@

# The system's zlib stands in for the one that Node exports.
LINK = @mkdir -p $(@D) && $(CLANG) -pthread $^ -lm -ldl -l:libz.so.1 -o $@

$(OUT)/bin/%: $(call objects,address) $(HERE)/%.o
	$(LINK) $(ADDRESS)

$(OUT)/bin/faults: $(call objects,address) $(addprefix $(HERE)/faults/,main.o inject.o scenarios.o)
	$(LINK) $(ADDRESS) $(FAULTY)

$(OUT)/bin/impexp.node: $(ADDON_SOURCES:%=$(OUT)/addon/%.o)
	$(LINK) $(ADDRESS) -shared -shared-libasan -lstdc++ -Wl,-z,nodelete,-Bsymbolic

$(OUT)/bin/threads: $(call objects,thread) $(OUT)/thread/test/c/large.o
	$(LINK) $(THREAD) $(call wrap,fstat64)

$(OUT)/bin/fuzz-%: $(call objects,address) $(addprefix $(HERE)/fuzz/,%.o fuzzing.o fence.o)
	$(LINK) $(ADDRESS) -fsanitize=fuzzer $(FENCED)

-include $(shell find $(OUT)/address $(OUT)/thread $(OUT)/addon -name '*.d' 2>/dev/null)
