// Locks, and the one helper thread that a task may have.
#ifndef IMPEXP_IO_THREAD_H
#define IMPEXP_IO_THREAD_H

#include "../base/platform.h"

#ifdef _WIN32
// SRWLOCK, CONDITION_VARIABLE and HANDLE are each one pointer; this keeps windows.h out of here.
typedef void *thread_lock, *thread_signal, *thread_handle;
#define THREAD_LOCK_INIT NULL
#else
#include <pthread.h>
typedef pthread_mutex_t thread_lock;
typedef pthread_cond_t thread_signal;
typedef pthread_t thread_handle;
#define THREAD_LOCK_INIT PTHREAD_MUTEX_INITIALIZER
#endif

void lock_acquire(thread_lock *lock);
void lock_release(thread_lock *lock);

// Runs one call at a time beside its owner. A zeroed struct has no thread yet.
typedef struct helper {
  bool started, stopping;
  void (*work)(void *); // NULL while idle.
  void *argument;
  thread_lock lock;
  thread_signal changed;
  thread_handle handle;
} helper;

// Starts work(argument), which must not call SQLite or Node. The helper must be idle. If no thread
// can be had, the call runs here instead.
void helper_run(helper *h, void (*work)(void *), void *argument);

// Returns once the helper is idle; what it wrote may then be read.
void helper_wait(helper *h);

// Waits, then ends the thread. The helper may be used again.
void helper_stop(helper *h);

#endif
