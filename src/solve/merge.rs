//! Adds up the shards of a run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rangemap::RangeSet;

use super::question::{Asked, Kind};
use super::run::Run;
use super::{Answer, Question};
use crate::run::{Checkpoint, Context, Ledger, Tally};
use crate::{Error, Options, Result, Shard};

/// A shard, and the file that it came from.
type Part = (PathBuf, Run);

/// The answers of the run whose shards lie in `directories`, one for each prime, in rising order.
///
/// A shard that occurs twice counts once. A prime whose shards are missing or unfinished gets an
/// [`Error::Io`] that names them, and the whole call fails if the shards are of different runs.
pub fn merge(directories: &[impl AsRef<Path>], options: &Options) -> Result<Vec<Result<Answer>>> {
    let (context, mut parts) = (Context::new(options)?, Vec::new());
    for directory in directories {
        for (path, ledger) in Checkpoint::read_all(directory.as_ref())? {
            parts.push((path.clone(), Run::restore(ledger, &path)?));
        }
    }
    // A bounded `min` keeps a file for each bound that it tried, and takes those up again by itself.
    parts.retain(|(_, run)| {
        run.ledger.shard != Shard::WHOLE || !matches!(run.question.0.kind, Kind::Bound { .. })
    });
    let Some(first) = parts.first() else {
        let names: Vec<_> = directories
            .iter()
            .map(|directory| directory.as_ref().display().to_string())
            .collect();
        return Err(Error::Io(format!(
            "there are no shards in {}",
            names.join(", ")
        )));
    };
    if let Some(other) = parts.iter().find(|other| {
        run_of(&other.1, first.1.question.prime()) != run_of(&first.1, first.1.question.prime())
    }) {
        return Err(another_job(first, other));
    }
    let mut primes: BTreeMap<_, Vec<&Part>> = BTreeMap::new();
    parts.iter().for_each(|part| {
        primes
            .entry(part.1.question.prime().value())
            .or_default()
            .push(part)
    });
    let others = |own: &Part| {
        parts
            .iter()
            .find(|other| other.1.question != own.1.question)
    };
    Ok(primes
        .values()
        .map(|own| add_up(own, others(own[0]))?.answer(&context))
        .collect())
}

/// What the shards of one command have in common, whatever their prime: the job, put to `prime`.
fn run_of(run: &Run, prime: &crate::Prime) -> (Asked, u32) {
    let mut asked = Asked {
        p: prime.clone(),
        ..run.question.0.clone()
    };
    // `--ts` names another order for each prime.
    if let (Kind::Degrees { order: Some(order) }, Ok(true)) = (
        &mut asked.kind,
        run.question.family().map(|f| f.is_tonelli_shanks()),
    ) {
        *order = 0u8.into();
    }
    (asked, run.ledger.shard.count)
}

fn another_job((path, run): &Part, (other_path, other): &Part) -> Error {
    Error::Io(format!(
        "{} is of another job ({}, shard {}) than {} ({}, shard {}); merge one job at a time",
        other_path.display(),
        other.question,
        other.ledger.shard,
        path.display(),
        run.question,
        run.ledger.shard
    ))
}

/// The whole run of one prime. `stranger` is a shard of another prime, if there is one.
fn add_up(parts: &[&Part], stranger: Option<&Part>) -> Result<Run> {
    let (path, first) = parts[0];
    let (question, count): (&Question, _) = (&first.question, first.ledger.shard.count);
    let mut finished: BTreeMap<u32, &Part> = BTreeMap::new();
    for part @ (own_path, run) in parts {
        if run.question != *question {
            return Err(another_job(parts[0], part));
        }
        if run.ledger.plan != first.ledger.plan {
            return Err(Error::Io(format!(
                "{} and {} follow different plans; run all shards with one version of sqrtpoly",
                path.display(),
                own_path.display()
            )));
        }
        let twin = run
            .is_done()
            .then(|| finished.insert(run.ledger.shard.index, part))
            .flatten();
        if let Some((twin_path, _)) =
            twin.filter(|twin| !same_result(&twin.1.ledger.tally, &run.ledger.tally))
        {
            return Err(Error::Io(format!(
                "{} and {} are one shard with two results; run it again",
                twin_path.display(),
                own_path.display()
            )));
        }
    }
    if finished.len() < count as usize {
        let started = |index: &u32| parts.iter().any(|part| part.1.ledger.shard.index == *index);
        let (unfinished, missing): (Vec<_>, Vec<_>) = (1..=count)
            .filter(|index| !finished.contains_key(index))
            .partition(started);
        let lacks = [("missing", missing), ("unfinished", unfinished)]
            .map(|(state, shards)| describe(&shards, count, state));
        let stranger = stranger.map_or(String::new(), |(path, run)| {
            format!(" ({} is of another job, {})", path.display(), run.question)
        });
        return Err(Error::Io(format!(
            "{question} has no result yet: {}{stranger}",
            lacks.into_iter().flatten().collect::<Vec<_>>().join("; ")
        )));
    }
    let Ledger {
        job, plan, units, ..
    } = first.ledger.clone();
    let mut whole = Ledger::new(job, plan, units, Shard::WHOLE);
    for (_, run) in finished.values() {
        whole.record(run.ledger.shard.range(units), run.ledger.tally.clone());
    }
    Run::restore(whole, path)
}

/// Equality, but for counters that were never touched.
fn same_result(a: &Tally, b: &Tally) -> bool {
    let counter = |tally: &Tally, i: usize| tally.counts.get(i).cloned().unwrap_or_default();
    a.orbits == b.orbits
        && (0..a.counts.len().max(b.counts.len())).all(|i| counter(a, i) == counter(b, i))
}

/// Such as "shards 2/8, 5/8 to 7/8 are missing".
fn describe(shards: &[u32], count: u32, state: &str) -> Option<String> {
    let runs: RangeSet<u32> = shards.iter().map(|&index| index..index + 1).collect();
    let name = |index| Shard { index, count }.to_string();
    let names = runs.iter().flat_map(|run| match run.len() {
        ..=4 => run.clone().map(name).collect(),
        _ => vec![format!("{} to {}", name(run.start), name(run.end - 1))],
    });
    let names = names.collect::<Vec<_>>().join(", ");
    match shards.len() {
        0 => None,
        1 => Some(format!("shard {names} is {state}")),
        _ => Some(format!("shards {names} are {state}")),
    }
}
