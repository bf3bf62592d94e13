//! Brief polling, which spares a thread the time to be woken, for as long as the machine has a core to spare.
//!
//! A thread that polls yields between tries. On a busy machine it then waits for a whole time slice of another process,
//! where a sleeping thread would be woken ahead of that process. So a slow yield stops all polling for a while.

use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

/// A yield that takes longer has given the core to someone other than a client between two requests.
const SLOW_YIELD: Duration = Duration::from_micros(600);
const SHORTEST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// After this many polls without a slow yield, the next one is taken for an accident.
const POLLS_TO_FORGIVE: u32 = 100;
const PAUSE_GROWTH: u32 = 4;

static BACKOFF: LazyLock<Mutex<Backoff>> = LazyLock::new(|| Mutex::new(Backoff::new(Instant::now())));

struct Backoff {
    paused_until: Instant,
    next_pause: Duration,
    good_polls: u32,
}

impl Backoff {
    fn new(now: Instant) -> Self {
        Self { paused_until: now, next_pause: SHORTEST_PAUSE, good_polls: 0 }
    }

    fn begin_poll(&mut self, now: Instant) -> bool {
        let may_poll = now >= self.paused_until;
        self.good_polls = self.good_polls.saturating_add(may_poll.into());
        may_poll
    }

    fn pause(&mut self, now: Instant) {
        let pause = if self.good_polls > POLLS_TO_FORGIVE { SHORTEST_PAUSE } else { self.next_pause };
        *self = Self { paused_until: now + pause, next_pause: LONGEST_PAUSE.min(pause * PAUSE_GROWTH), good_polls: 0 };
    }
}

/// Calls `attempt` until it gives a value or the deadline has passed. On a busy machine it does not call it at all.
pub fn poll_until<T>(deadline: Instant, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let mut now = Instant::now();
    if !BACKOFF.lock().begin_poll(now) {
        return None;
    }
    while now < deadline {
        if let Some(value) = attempt() {
            return Some(value);
        }
        thread::yield_now();
        let before = std::mem::replace(&mut now, Instant::now());
        if now - before > SLOW_YIELD {
            BACKOFF.lock().pause(now);
            break;
        }
    }
    attempt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_grow_while_yields_stay_slow_and_start_afresh_after_good_polls() {
        let mut now = Instant::now();
        let mut backoff = Backoff::new(now);
        let mut pause_after = |polls: u32| {
            (0..polls).for_each(|_| assert!(backoff.begin_poll(now)));
            backoff.pause(now);
            assert!(!backoff.begin_poll(now));
            (backoff.paused_until - std::mem::replace(&mut now, backoff.paused_until)).as_millis()
        };
        assert_eq!([1, 1, 5, 1, 1, 1, 1, 500, 1].map(&mut pause_after), [2, 8, 32, 128, 512, 1000, 1000, 2, 8]);
    }
}
