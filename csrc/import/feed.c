#include "feed.h"

static void fill(void *context) {
  feed *f = context;
  batch_clear(&f->upcoming);
  while (!f->has_ended && !batch_is_full(&f->upcoming))
    f->has_ended = !f->produce(f->context, &f->upcoming);
}

batch *feed_next(feed *f, task *t) {
  if (!task_continue(t)) return NULL;
  if (!f->has_started) fill(f);
  f->has_started = true;
  helper_wait(&f->helper);
  shared_store(&t->total_bytes, f->input->size);
  if (!f->is_preview) shared_store(&t->bytes, f->input->position);

  batch ready = f->upcoming;
  f->upcoming = f->current;
  f->current = ready;
  if (f->has_ended) batch_clear(&f->upcoming);
  else helper_run(&f->helper, fill, f);
  if (batch_count(&ready)) return &f->current;
  fail_with(&t->failure, f->failure);
  return NULL;
}

void feed_stop(feed *f) {
  helper_stop(&f->helper);
  batch_free(&f->current);
  batch_free(&f->upcoming);
  f->has_started = f->has_ended = false;
}
