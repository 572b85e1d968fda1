#include "thread.h"

#include <assert.h>

static void serve(helper *h);

#ifdef _WIN32
#include <process.h>
#include <windows.h>

void lock_acquire(thread_lock *lock) { AcquireSRWLockExclusive((PSRWLOCK)lock); }
void lock_release(thread_lock *lock) { ReleaseSRWLockExclusive((PSRWLOCK)lock); }

static void await_change(helper *h) {
  SleepConditionVariableSRW((PCONDITION_VARIABLE)&h->changed, (PSRWLOCK)&h->lock, INFINITE, 0);
}

static void announce_change(helper *h) { WakeConditionVariable((PCONDITION_VARIABLE)&h->changed); }

static unsigned __stdcall thread_main(void *h) {
  serve(h);
  return 0;
}

static bool start_thread(helper *h) {
  h->handle = (void *)_beginthreadex(NULL, 0, thread_main, h, 0, NULL);
  return h->handle != NULL;
}

static void join_thread(helper *h) {
  WaitForSingleObject(h->handle, INFINITE);
  CloseHandle(h->handle);
}

#else
// The default differs: usually 8 MiB with glibc, but 512 KiB on macOS and 128 KiB with musl. Only
// the pages that are used take memory. macOS wants a multiple of the page size.
#define STACK_BYTES (8 << 20)

void lock_acquire(thread_lock *lock) { pthread_mutex_lock(lock); }
void lock_release(thread_lock *lock) { pthread_mutex_unlock(lock); }

static void await_change(helper *h) { pthread_cond_wait(&h->changed, &h->lock); }
static void announce_change(helper *h) { pthread_cond_signal(&h->changed); }

static void *thread_main(void *h) {
  serve(h);
  return NULL;
}

static bool start_thread(helper *h) {
  h->lock = (thread_lock)THREAD_LOCK_INIT;
  h->changed = (thread_signal)PTHREAD_COND_INITIALIZER;
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes)) return false;
  bool started = !pthread_attr_setstacksize(&attributes, STACK_BYTES) &&
                 !pthread_create(&h->handle, &attributes, thread_main, h);
  pthread_attr_destroy(&attributes);
  return started;
}

static void join_thread(helper *h) {
  pthread_join(h->handle, NULL);
  pthread_cond_destroy(&h->changed);
  pthread_mutex_destroy(&h->lock);
}
#endif

// The helper's thread. One signal serves both ways, because only one side ever waits.
static void serve(helper *h) {
  lock_acquire(&h->lock);
  while (!h->stopping) {
    if (!h->work) {
      await_change(h);
      continue;
    }
    lock_release(&h->lock);
    h->work(h->argument);
    lock_acquire(&h->lock);
    h->work = NULL;
    announce_change(h);
  }
  lock_release(&h->lock);
}

void helper_run(helper *h, void (*work)(void *), void *argument) {
  if (!h->started && !start_thread(h)) {
    work(argument);
    return;
  }
  h->started = true;
  lock_acquire(&h->lock);
  assert(!h->work); // Callers wait for one piece of work before they give the next.
  h->work = work;
  h->argument = argument;
  lock_release(&h->lock);
  announce_change(h);
}

void helper_wait(helper *h) {
  if (!h->started) return;
  lock_acquire(&h->lock);
  while (h->work) await_change(h);
  lock_release(&h->lock);
}

void helper_stop(helper *h) {
  if (!h->started) return;
  helper_wait(h);
  lock_acquire(&h->lock);
  h->stopping = true;
  lock_release(&h->lock);
  announce_change(h);
  join_thread(h);
  memset(h, 0, sizeof *h);
}
