//! Scheduling.

/// Asks that this thread runs soon after it is woken, even while other processes keep every core busy.
///
/// From Linux 6.12 on, a thread may ask for a shorter time slice. Its share of the processor stays the same, but it may
/// preempt a thread with a longer slice. Older kernels ignore the request, and other systems favour woken threads unasked.
pub fn favour_latency() {
    #[cfg(target_os = "linux")]
    shorten_slice();
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn shorten_slice() {
    const SHORTEST_SLICE_NANOS: u64 = 100_000;
    let (this_thread, flags, size): (libc::c_long, libc::c_long, _) = (0, 0, size_of::<libc::sched_attr>());
    // SAFETY: the struct is all integers, and the kernel reads or writes at most its size, only during each call.
    unsafe {
        let mut attributes: libc::sched_attr = std::mem::zeroed();
        let is_read = libc::syscall(libc::SYS_sched_getattr, this_thread, &raw mut attributes, size, flags) == 0;
        if is_read && attributes.sched_policy == libc::SCHED_OTHER.cast_unsigned() {
            attributes.sched_runtime = SHORTEST_SLICE_NANOS;
            libc::syscall(libc::SYS_sched_setattr, this_thread, &raw const attributes, flags);
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    #[test]
    #[allow(unsafe_code)]
    fn a_threads_niceness_stays() {
        // SAFETY: the call takes no pointers.
        let niceness = |step| unsafe { libc::nice(step) };
        let before = niceness(1);
        super::favour_latency();
        assert_eq!(niceness(0), before);
    }
}
