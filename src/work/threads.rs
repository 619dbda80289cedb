//! Sharing jobs among threads. None outlives a call, so a forked child inherits no dead pool.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use super::interrupt::{poll, watch};

const MAX_THREADS: usize = 256;
const POLL_WHILE_WAITING: Duration = Duration::from_millis(20);

#[cfg(test)]
thread_local! {
    /// The rank of the back end that a test has chosen for its thread, if it has chosen one. The
    /// threads that share its jobs inherit the choice.
    pub static CHOSEN_BACKEND: std::cell::Cell<Option<u8>> = const { std::cell::Cell::new(None) };
}

/// The threads to use for `jobs` jobs: as `requested`, or else one per core.
pub fn thread_count(requested: Option<usize>, jobs: usize) -> usize {
    if jobs <= 1 {
        return 1;
    }
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    requested.unwrap_or_else(cores).clamp(1, jobs.min(MAX_THREADS))
}

/// Runs `worker` on `threads` threads, the caller's included, each drawing from `jobs` in order.
///
/// If the caller is stopped, the other threads stop at their next checkpoint.
pub fn share<J, R: Send>(
    threads: usize,
    jobs: impl Iterator<Item = J> + Send,
    worker: impl Fn(&mut dyn Iterator<Item = J>) -> R + Sync,
) -> Vec<R> {
    let (jobs, results) = (Mutex::new(jobs), Mutex::new(Vec::new()));
    run_on(threads, &|| {
        let result = worker(&mut std::iter::from_fn(|| jobs.lock().ok()?.next()));
        results.lock().expect("a push does not panic").push(result);
    });
    results.into_inner().expect("a push does not panic")
}

fn run_on(threads: usize, run: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return run();
    }
    thread::scope(|scope| {
        let caller_left = RaiseOnDrop(Arc::default());
        let (alive, all_done) = mpsc::channel::<()>();
        // A thread that the system refuses leaves its jobs to the others.
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| {
                let (stop, alive) = (Arc::clone(&caller_left.0), alive.clone());
                #[cfg(test)]
                let chosen_backend = CHOSEN_BACKEND.get();
                let helper = move || {
                    #[cfg(test)]
                    CHOSEN_BACKEND.set(chosen_backend);
                    let _alive = alive;
                    watch(move || stop.load(Ordering::Relaxed), run)
                };
                thread::Builder::new().spawn_scoped(scope, helper).ok()
            })
            .collect();
        drop(alive);
        run();
        while all_done.recv_timeout(POLL_WHILE_WAITING) == Err(mpsc::RecvTimeoutError::Timeout) {
            poll();
        }
        for helper in helpers {
            helper.join().unwrap_or_else(|payload| resume_unwind(payload));
        }
    })
}

struct RaiseOnDrop(Arc<AtomicBool>);

impl Drop for RaiseOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::work::checkpoint;

    #[test]
    fn every_job_runs_once() {
        let sums = share(3, 0..1000u64, |jobs| jobs.sum::<u64>());
        assert_eq!((sums.len(), sums.iter().sum()), (3, 499_500));
    }

    #[test]
    fn helpers_inherit_the_chosen_back_end_and_other_threads_do_not() {
        CHOSEN_BACKEND.set(Some(2));
        assert_eq!(share(3, 0..0, |_| CHOSEN_BACKEND.get()), [Some(2); 3]);
        assert_eq!(thread::spawn(|| CHOSEN_BACKEND.get()).join().unwrap(), None);
    }

    #[test]
    fn stopping_the_caller_stops_the_helpers() {
        let endless = || share(3, 0u64.., |jobs| jobs.for_each(|_| checkpoint(1000)));
        assert_eq!(watch(|| true, endless), None);
    }
}
