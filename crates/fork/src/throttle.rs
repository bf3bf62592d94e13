//! Paces requests: to the user's rate, and to a lower one for as long as the provider keeps refusing them.

use std::time::{Duration, Instant};

/// The rate that is tried after a provider's first refusal, unless it has just served more. Free plans allow about this.
const FIRST_RATE: f64 = 25.0;
/// A learned rate is dropped after this long without a refusal.
const RECOVERY: Duration = Duration::from_secs(20);
/// Each request that is served raises a learned rate by this much, which is a twentieth in each second.
const GROWTH: f64 = 0.05;
const SECOND: Duration = Duration::from_secs(1);

pub(crate) struct Throttle {
    /// The user's limit, in requests a second.
    limit: Option<f64>,
    learned: Option<LearnedRate>,
    next_turn: Instant,
    /// The start of the current second, and the requests served in it.
    window: (Instant, usize),
}

struct LearnedRate {
    per_second: f64,
    refused_at: Instant,
    has_served_since: bool,
}

impl Throttle {
    pub(crate) fn new(requests_per_second: u32) -> Self {
        let now = Instant::now();
        let limit = (requests_per_second > 0).then_some(requests_per_second.into());
        Self { limit, learned: None, next_turn: now, window: (now, 0) }
    }

    /// Providers count each request in a batch, so a batch holds no more than one second allows.
    pub(crate) fn batch_limit(&mut self) -> Option<usize> {
        self.rate().map(|rate| (rate as usize).max(1))
    }

    pub(crate) fn time_to_turn(&self) -> Duration {
        self.next_turn.saturating_duration_since(Instant::now())
    }

    /// Books a turn for `count` requests, and returns the time until it.
    pub(crate) fn take_turn(&mut self, count: usize) -> Duration {
        let wait = self.time_to_turn();
        if let Some(rate) = self.rate() {
            self.next_turn = Instant::now() + wait + SECOND.mul_f64(count as f64 / rate);
        }
        wait
    }

    pub(crate) fn served(&mut self, count: usize) {
        if self.window.0.elapsed() > SECOND {
            self.window = (Instant::now(), 0);
        }
        self.window.1 += count;
        if let Some(learned) = self.learned.as_mut().filter(|_| count > 0) {
            learned.per_second += GROWTH * count as f64;
            learned.has_served_since = true;
        }
    }

    /// Notes that a message of `count` requests, sent at `sent`, met the provider's rate limit.
    pub(crate) fn refused(&mut self, count: usize, sent: Instant) {
        let per_second = match &self.learned {
            None => FIRST_RATE.max(self.window.1 as f64),
            // Messages that were in flight together tell of one excess.
            Some(learned) if sent < learned.refused_at => return,
            Some(learned) if learned.has_served_since => learned.per_second * 0.7,
            // A batch that is larger than the provider's whole allowance never passes.
            Some(learned) if count > 1 => learned.per_second.min(count as f64) / 2.0,
            Some(learned) => learned.per_second,
        };
        let now = Instant::now();
        self.learned = Some(LearnedRate { per_second: per_second.max(1.0), refused_at: now, has_served_since: false });
    }

    pub(crate) fn pause(&mut self, wait: Duration) {
        self.next_turn = self.next_turn.max(Instant::now() + wait);
    }

    fn rate(&mut self) -> Option<f64> {
        self.learned.take_if(|learned| learned.has_served_since && learned.refused_at.elapsed() > RECOVERY);
        self.limit.into_iter().chain(self.learned.as_ref().map(|learned| learned.per_second)).reduce(f64::min)
    }
}
