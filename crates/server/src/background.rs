//! The thread that does what falls due. It keeps nothing: all its state is in the database.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use tallyhouse_engine::Engine;

/// Well inside the five seconds in which a threshold has to be acted on.
const PAUSE: Duration = Duration::from_millis(500);
const PAUSE_AFTER_ERROR: Duration = Duration::from_secs(2);

/// Runs the scheduler for as long as `serve` runs, and lets it finish its transaction afterwards.
pub fn beside<T>(engine: &Engine, serve: impl FnOnce() -> T) -> T {
    thread::scope(|threads| {
        let (_running, stopped) = mpsc::channel::<()>();
        threads.spawn(move || while stopped.recv_timeout(work(engine)) == Err(RecvTimeoutError::Timeout) {});
        serve()
    })
}

/// Gives the time to wait before the next round.
fn work(engine: &Engine) -> Duration {
    match catch_unwind(AssertUnwindSafe(|| engine.run_due_jobs())) {
        Ok(Ok(true)) => Duration::ZERO,
        Ok(Ok(false)) => PAUSE,
        Ok(Err(error)) => {
            tracing::error!("cannot look for scheduled billing: {error}");
            PAUSE_AFTER_ERROR
        }
        Err(_) => PAUSE_AFTER_ERROR,
    }
}
