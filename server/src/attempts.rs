//! Runs a request's work in a transaction, and again if the database gives that up.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use http::StatusCode;
use resourceful::{Api, Error, Result};
use tokio::sync::MutexGuard;

use crate::Pending;
use crate::database::Access;
use crate::database::fault::DatabaseFault;
use crate::registry::Registry;
use crate::transaction::Transaction;
use crate::{log, refusal};

const MOST_ATTEMPTS: u32 = 20;

/// A cancelled statement or a lost connection may be an operator's doing, so it is not fought for long.
const MOST_ATTEMPTS_AFTER_INTERRUPTION: u32 = 4;

/// How long a write that runs again keeps the others of its kind waiting.
const LONGEST_TURN: Duration = Duration::from_secs(1);

pub(crate) struct Job<'a, C, R> {
    pub registry: &'a Arc<Registry<C>>,
    pub caller: &'a Arc<C>,
    pub api: &'a Api,
    pub writes: bool,
    pub work: &'a (dyn Fn(Transaction<C>) -> Pending<'a, Result<R>> + Sync),
}

impl<C: Send + Sync + 'static, R> Job<'_, C, R> {
    pub(crate) async fn run(&self) -> Result<R> {
        let (started, timeout) = (Instant::now(), self.registry.options.statement_timeout);
        let (mut attempt, mut has_met_conflict) = (0, false);
        loop {
            // Writers that have met run again one at a time. All at once, they would only meet again.
            let turn = match has_met_conflict && self.writes {
                true => Some(self.registry.retries.lock().await),
                false => None,
            };
            let (began, mut is_committing) = (Instant::now(), false);
            let error = match holding(turn, self.attempt(attempt, &mut is_committing)).await {
                Ok(done) => return Ok(done),
                Err(error) => error,
            };
            attempt += 1;

            let fault = DatabaseFault::behind(&error, &*self.registry.primary);
            let most = match fault {
                DatabaseFault::Other => return Err(error),
                DatabaseFault::Refused(refusal, _) => {
                    return Err(refusal::unplaced(refusal, self.writes).with_cause(error));
                }
                // The write may have happened, so neither we nor the client may simply send it again.
                DatabaseFault::Disconnected if is_committing => return Err(error),
                DatabaseFault::Conflict => MOST_ATTEMPTS,
                DatabaseFault::Disconnected => MOST_ATTEMPTS_AFTER_INTERRUPTION,
                // PostgreSQL sometimes reports an expired lock timeout as a cancellation.
                DatabaseFault::Cancelled if began.elapsed() < timeout => MOST_ATTEMPTS_AFTER_INTERRUPTION,
                DatabaseFault::Cancelled | DatabaseFault::Exhausted => 0,
            };
            if attempt >= most || started.elapsed() >= timeout {
                return Err(Error::new(StatusCode::SERVICE_UNAVAILABLE).with_cause(error));
            }

            // Other copies of the server have their own turns, and a random pause keeps those apart.
            has_met_conflict |= fault == DatabaseFault::Conflict;
            tracing::debug!(attempt, ?fault, "running a transaction again");
            tokio::time::sleep(Duration::from_millis(fastrand::u64(..4 << attempt.min(7)))).await;
        }
    }

    async fn attempt(&self, attempt: u32, is_committing: &mut bool) -> Result<R> {
        let access = if self.writes {
            Access::Write { attempt }
        } else {
            Access::Read
        };
        let tx = Transaction::begin(self.registry, self.caller, self.api, access).await?;
        let _closer = tx.closer();

        for hook in &self.registry.on_begin {
            hook(tx.clone()).await?;
        }
        let done = (self.work)(tx.clone()).await?;

        if self.writes {
            tx.check_sound().await?;
            *is_committing = true;
            tx.commit().await?;
        }
        for task in tx.take_deferred() {
            // The write is stored, so a panic here must not tell the client that it failed.
            if let Err(panic) = tokio::spawn(task).await {
                log::failure(&Error::internal(panic.to_string()));
            }
        }
        Ok(done)
    }
}

/// Runs `work`, and gives up the turn early if that is slow.
async fn holding<R>(turn: Option<MutexGuard<'_, ()>>, work: impl Future<Output = R>) -> R {
    let mut work = pin!(work);
    if let Some(_turn) = turn
        && let Ok(done) = tokio::time::timeout(LONGEST_TURN, &mut work).await
    {
        return done;
    }
    work.await
}
