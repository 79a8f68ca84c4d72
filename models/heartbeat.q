// The queries of heartbeat.xta. All are satisfied.

/* There is no false alarm. */
A[] forall (i : watcher_t) Watcher(i).alarmed imply Leader.crashed

/* Every watcher notices a crash, the last after 7 units of silence. */
Leader.crashed --> forall (i : watcher_t) Watcher(i).alarmed
sup{exists (i : watcher_t) Watcher(i).calm}: silence
