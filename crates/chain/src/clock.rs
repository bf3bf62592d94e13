//! The clock that gives blocks their timestamps. Cheat methods can shift it away from the wall clock.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use crate::ChainError;

/// Returns the time since the Unix epoch.
pub type WallClock = Arc<dyn Fn() -> Duration + Send + Sync>;

pub fn system_clock() -> WallClock {
    Arc::new(|| SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
}

/// The state that determines the next block's timestamp. Methods take the wall clock's reading as `now`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clock {
    /// The milliseconds by which users have moved the clock ahead of the wall clock.
    pub offset: i128,
    /// A further offset in milliseconds, which is not reported to users. Blocks mined in quick succession push
    /// timestamps ahead of the clock, and increasing the time adds that difference here, so that the increase counts
    /// from the latest block.
    pub lead: i128,
    /// The lower bound of the next timestamp. It is the latest block's timestamp, unless the time was set since.
    pub last: u64,
    /// Whether a block has the timestamp `last`.
    pub taken: bool,
    /// The exact timestamp of the next block.
    pub next: Option<u64>,
    /// A fixed number of seconds between blocks, in place of the wall clock.
    pub step: Option<u64>,
}

impl Clock {
    /// Creates a clock that follows the wall clock, for a chain whose latest block has the timestamp `last`.
    pub(crate) fn after(last: u64) -> Self {
        Self { offset: 0, lead: 0, last, taken: true, next: None, step: None }
    }

    pub(crate) fn read(&self, now: Duration) -> u64 {
        ((millis(now) + self.offset + self.lead) / 1000).clamp(0, i64::MAX.into()) as u64
    }

    /// Returns `offset`, rounded to seconds.
    pub(crate) fn offset(&self) -> i64 {
        ((self.offset + 500).div_euclid(1000)).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    pub(crate) fn next_timestamp(&self, now: Duration, may_repeat: bool) -> u64 {
        let by_step = self.step.map(|step| self.last.saturating_add(step));
        let earliest = self.last.saturating_add((self.taken && !may_repeat).into());
        self.next.or(by_step).unwrap_or_else(|| self.read(now).max(earliest))
    }

    /// Records a mined block. If its timestamp was set explicitly, the clock continues from that timestamp.
    pub(crate) fn mined(&mut self, timestamp: u64, now: Duration) {
        if self.next.take().is_some() {
            self.resume_at(timestamp, now);
        }
        self.rewind(timestamp);
    }

    /// Records that the latest block has this timestamp. The offset from the wall clock stays as it is.
    pub(crate) fn rewind(&mut self, timestamp: u64) {
        (self.last, self.taken) = (timestamp, true);
    }

    /// Moves the clock by `seconds`. They count from the latest timestamp if that has run ahead of the clock.
    pub(crate) fn increase(&mut self, seconds: i64, now: Duration) -> Result<(), ChainError> {
        let from = if self.step.is_some() { self.last } else { self.read(now).max(self.last) };
        let to = checked_time(from.checked_add_signed(seconds).or((seconds < 0).then_some(0)))?;
        self.lead += i128::from(self.last.saturating_sub(self.read(now))) * 1000;
        self.offset += i128::from(seconds) * 1000;
        if self.step.is_some() || to < self.last {
            (self.last, self.taken) = (to, false);
        }
        Ok(())
    }

    /// Sets the clock to `time`, which may be before the latest block's timestamp.
    pub(crate) fn set(&mut self, time: u64, now: Duration) {
        self.resume_at(time, now);
        (self.taken, self.last, self.next) = (self.taken && time == self.last, time, None);
    }

    pub(crate) fn resume_at(&mut self, time: u64, now: Duration) {
        (self.offset, self.lead) = (i128::from(time) * 1000 - millis(now), 0);
    }

    /// Sets the clock back by the wall time between `then` and `now`, as if it had been paused.
    pub(crate) fn skip(&mut self, then: Duration, now: Duration) {
        self.offset -= millis(now) - millis(then);
    }
}

/// Rejects a timestamp that overflowed or is 2^63 or more, so that the sum of two timestamps always fits a `u64`.
pub(crate) fn checked_time(time: Option<u64>) -> Result<u64, ChainError> {
    time.filter(|&time| i64::try_from(time).is_ok()).ok_or(ChainError::Overflow("the timestamp"))
}

fn millis(time: Duration) -> i128 {
    time.as_millis() as i128
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: Duration = Duration::from_secs(1000);

    fn mine(clock: &mut Clock, now: Duration) -> u64 {
        let timestamp = clock.next_timestamp(now, false);
        clock.mined(timestamp, now);
        timestamp
    }

    #[test]
    fn timestamps_rise_and_the_wall_clock_catches_up() {
        let mut clock = Clock::after(1000);
        assert_eq!([mine(&mut clock, NOW), mine(&mut clock, NOW)], [1001, 1002]);
        assert_eq!(mine(&mut clock, Duration::from_secs(1010)), 1010);
    }

    #[test]
    fn an_increase_counts_from_timestamps_that_ran_ahead() {
        let mut clock = Clock::after(1500);
        clock.increase(60, NOW).unwrap();
        assert_eq!((mine(&mut clock, NOW), clock.offset()), (1560, 60));
    }

    #[test]
    fn time_goes_on_from_a_given_timestamp() {
        let mut clock = Clock::after(1000);
        clock.next = Some(5000);
        assert_eq!([mine(&mut clock, NOW), mine(&mut clock, Duration::from_secs(1007))], [5000, 5007]);
    }

    #[test]
    fn an_increase_past_the_end_of_time_changes_nothing() {
        let mut clock = Clock::after(1000);
        assert!(clock.increase(i64::MAX, NOW).is_err());
        assert_eq!(mine(&mut clock, NOW), 1001);
    }
}
