//! The engine blocks, so requests wait their turn here and then run on a thread of their own.

use std::sync::Arc;

use tallyhouse_engine::Engine;
use tokio::sync::Semaphore;

/// Requests that one queue holds before it refuses more.
const QUEUE_LENGTH: usize = 512;
/// Each password check takes 19 MB while it runs.
const PASSWORD_CHECKS: usize = 2;
const LONG_JOBS: usize = 4;

pub struct Workers {
    pub reads: Queue,
    pub writes: Queue,
    pub sign_ins: Queue,
    /// For requests made of many transactions, so that they keep no other write waiting throughout.
    pub long_jobs: Queue,
}

impl Workers {
    pub fn new(engine: Arc<Engine>) -> Self {
        let (reads, writes) = engine.concurrency();
        let queue = |running| Queue {
            engine: Arc::clone(&engine),
            places: Arc::new(Semaphore::new(QUEUE_LENGTH)),
            turns: Arc::new(Semaphore::new(running)),
        };
        Self {
            reads: queue(reads),
            writes: queue(writes),
            sign_ins: queue(PASSWORD_CHECKS),
            long_jobs: queue(LONG_JOBS),
        }
    }
}

pub enum NotRun {
    QueueFull,
    Panicked,
}

pub struct Queue {
    engine: Arc<Engine>,
    places: Arc<Semaphore>,
    turns: Arc<Semaphore>,
}

impl Queue {
    pub async fn run<T: Send + 'static>(&self, work: impl FnOnce(&Engine) -> T + Send + 'static) -> Result<T, NotRun> {
        let place = Arc::clone(&self.places).try_acquire_owned().map_err(|_| NotRun::QueueFull)?;
        let turn = Arc::clone(&self.turns).acquire_owned().await.map_err(|_| NotRun::QueueFull)?;
        let engine = Arc::clone(&self.engine);
        let job = move || {
            // Held until the work ends, even if the client has gone.
            let _permits = (place, turn);
            work(&engine)
        };
        tokio::task::spawn_blocking(job).await.map_err(|_| NotRun::Panicked)
    }
}
