//! Which engine answers a question, and how its work is cut into units.
//!
//! The choice depends on the question alone, never on the machine, so shards agree on it.

use std::time::Instant;

use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::question::Kind;
use super::{Method, Question, half_sums, minimum};
use crate::engine::{
    Characters, Cost, DecodePlan, Decoder, Groups, HalfSums, Join, JoinPlan, TreeMethod, Triples,
    TriplesPlan,
};
use crate::field::scan::brief;
use crate::run::{Context, Job, Stop, Tally, describe_seconds};
use crate::{Error, Family, Prime, Result};

/// Seconds of a core for one half sum, for problems that the join does not take.
const HALF_SUM: f64 = 8e-9;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "engine", rename_all = "lowercase")]
pub(super) enum Plan {
    /// A closed form, with no units.
    Theorem,
    Characters,
    Groups,
    Join(JoinPlan),
    Triples(TriplesPlan),
    Decode(DecodePlan),
    Tree {
        floor: Option<usize>,
    },
}

/// A plan with the sums that it works on.
pub(super) enum Task {
    Theorem,
    Search(HalfSums, Plan),
}

impl Task {
    /// [`Error::Limit`] means that no engine can give an exact answer.
    pub(super) fn choose(question: &Question) -> Result<Self> {
        let (prime, method, split) = (question.prime(), question.0.method, question.0.split);
        question.expect_method_serves()?;
        if method == Method::Auto && has_closed_form(question) {
            return Ok(Self::Theorem);
        }
        let length = match question.0.kind {
            Kind::Halfsum { length, .. } => length.into(),
            _ => question.family()?.order().clone(),
        };
        let joins = length.to_usize().is_some_and(|d| JoinPlan::takes(d, prime));
        let beyond = || {
            let d = length.to_f64().unwrap_or(f64::MAX);
            Error::Limit(format!(
                "{question} would take one core about {}, and its {} signs are more than the join takes; {}",
                describe_seconds((d / 2.0).exp2() / d * HALF_SUM),
                brief(&length),
                match question.0.kind {
                    Kind::Degrees { .. } => "no --time allows that, but --ts or --order may",
                    Kind::Halfsum { .. } => "give fewer exponents or a shorter --length",
                    _ =>
                        "`sqrtpoly min` without --shard gives bounds and searches for a low degree",
                }
            ))
        };
        let decode = match question.0.kind {
            Kind::Bound { depth } => DecodePlan::new(prime, depth, split),
            Kind::Min if matches!(method, Method::Auto | Method::Decode) => {
                DecodePlan::settling(prime, split)
            }
            _ => None,
        };
        if matches!(question.0.kind, Kind::Bound { .. }) {
            let none = || {
                Error::Limit(format!(
                    "{question} is past the reach of decoding; `sqrtpoly min` with --time finds the best bound"
                ))
            };
            return Ok(Self::Search(
                sums_of(question)?,
                Plan::Decode(decode.ok_or_else(none)?),
            ));
        }
        let is_half_sum = matches!(question.0.kind, Kind::Halfsum { .. });
        if !joins && decode.is_none() && !is_half_sum {
            return Err(beyond());
        }

        let sums = sums_of(question)?;
        let lists = matches!(question.0.kind, Kind::Min | Kind::Lowest { .. });
        let floor = lists.then(|| JoinPlan::likely_floor(&sums));
        let allowed = |wanted| method == Method::Auto || method == wanted;
        let plans = [
            decode.map(Plan::Decode),
            TriplesPlan::new(prime)
                .filter(|_| {
                    question.0.kind == Kind::Min && allowed(Method::Join) && split.is_none()
                })
                .map(Plan::Triples),
            (joins && allowed(Method::Join))
                .then(|| Plan::Join(JoinPlan::new(&sums, floor, split))),
            (is_half_sum && method == Method::Auto && Characters::takes(&sums))
                .then_some(Plan::Characters),
            (is_half_sum && method == Method::Auto && Groups::takes(&sums)).then_some(Plan::Groups),
            (method == Method::Tree).then_some(Plan::Tree { floor }),
        ];
        let seconds = |plan: &Plan| plan.cost(&sums, None).wall(2);
        let cheapest = plans
            .into_iter()
            .flatten()
            .min_by(|a, b| seconds(a).total_cmp(&seconds(b)));
        let none = || {
            if method == Method::Decode {
                no_decoding_proof(prime)
            } else {
                beyond()
            }
        };
        Ok(Self::Search(sums, cheapest.ok_or_else(none)?))
    }

    /// The task of a stored plan, if that plan can answer `question`.
    pub(super) fn restore(question: &Question, plan: Plan) -> Option<Self> {
        if plan == Plan::Theorem {
            return has_closed_form(question).then_some(Self::Theorem);
        }
        let (sums, kind) = (sums_of(question).ok()?, &question.0.kind);
        let lists = matches!(kind, Kind::Min | Kind::Lowest { .. });
        let suits = match &plan {
            Plan::Theorem => false,
            Plan::Characters => matches!(kind, Kind::Halfsum { .. }) && Characters::takes(&sums),
            Plan::Groups => matches!(kind, Kind::Halfsum { .. }) && Groups::takes(&sums),
            Plan::Join(plan) => plan.floor.is_some() == lists && plan.suits(&sums),
            Plan::Triples(plan) => *kind == Kind::Min && plan.suits(&sums.prime),
            Plan::Decode(plan) => {
                plan.suits(&sums.prime)
                    && (*kind == Kind::Min || *kind == Kind::Bound { depth: plan.depth })
            }
            Plan::Tree { floor } => floor.is_some() == lists && TreeMethod::takes(&sums.prime),
        };
        suits.then_some(Self::Search(sums, plan))
    }

    pub(super) fn plan(&self) -> &Plan {
        match self {
            Self::Theorem => &Plan::Theorem,
            Self::Search(_, plan) => plan,
        }
    }

    pub(super) fn units(&self) -> u64 {
        match self {
            Self::Theorem => 0,
            Self::Search(sums, plan) => plan.units(sums),
        }
    }
}

impl Plan {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Theorem => "theorem",
            Self::Characters => "characters",
            Self::Groups => "groups",
            Self::Join(_) | Self::Triples(_) => "join",
            Self::Decode(_) => "decode",
            Self::Tree { .. } => "tree",
        }
    }

    /// The depth from which the plan lists every vector, if it lists.
    pub(super) fn floor(&self) -> Option<usize> {
        match self {
            Self::Theorem | Self::Characters | Self::Groups => None,
            Self::Join(JoinPlan { floor, .. }) | Self::Tree { floor } => *floor,
            Self::Triples(plan) => Some(plan.floor),
            Self::Decode(plan) => Some(plan.depth),
        }
    }

    pub(super) fn units(&self, sums: &HalfSums) -> u64 {
        match self {
            Self::Theorem => 0,
            Self::Characters => Characters::units(sums),
            Self::Join(plan) => plan.units(sums),
            Self::Triples(plan) => plan.units(&sums.prime),
            Self::Decode(plan) => plan.units(),
            Self::Groups | Self::Tree { .. } => 1,
        }
    }

    /// The cost within the memory of `context`, or else with two threads and no cap.
    pub(super) fn cost(&self, sums: &HalfSums, context: Option<&Context>) -> Cost {
        match self {
            Self::Theorem => Cost::default(),
            Self::Characters => Characters::cost(sums),
            Self::Groups => Groups::cost(sums),
            Self::Join(plan) => plan.cost(sums, context),
            Self::Triples(plan) => {
                plan.cost(&sums.prime, context.map_or(2, |context| context.threads))
            }
            Self::Decode(plan) => {
                plan.cost(&sums.prime, context.map_or(2, |context| context.threads))
            }
            Self::Tree { .. } => TreeMethod::cost(sums),
        }
    }

    pub(super) fn job(
        &self,
        sums: &HalfSums,
        context: &Context,
        stop: &Stop,
    ) -> Result<Box<dyn Job>> {
        Ok(match self {
            Self::Theorem => unreachable!("a theorem has no sums"),
            Self::Characters => Box::new(Characters::new(sums)),
            Self::Groups => Box::new(Groups::new(sums)),
            Self::Join(plan) => Box::new(Join::new(sums, plan, context, stop)?),
            Self::Triples(plan) => Box::new(Triples::new(sums, plan, context.backend, stop)?),
            Self::Decode(plan) => Box::new(Decoder::new(sums, plan, context.backend, stop)?),
            Self::Tree { floor } => Box::new(TreeMethod::new(sums, *floor)),
        })
    }

    /// The tally of all the units, with no checkpoint and no deadline: for small jobs.
    pub(super) fn tally(&self, sums: &HalfSums, context: &Context) -> Result<Tally> {
        let stage = format!("p = {}: {}", brief(&sums.prime), self.name());
        let job = context.finish(&stage, |stop| self.job(sums, context, stop))?;
        context.sum(&*job, &stage, self.units(sums), 0..self.units(sums))
    }

    /// How many times longer than the model this engine takes on this machine and kernel, from
    /// the best of a few runs of a problem of some milliseconds.
    pub(super) fn slowness(&self, context: &Context) -> Result<f64> {
        let sums = |p| HalfSums::of_family(&Family::whole(&Prime::try_from(p)?));
        let (sums, sample) = match self {
            Self::Decode(_) => {
                let sums = sums(317)?;
                let plan = DecodePlan::settling(&sums.prime, None).expect("317 is 5 modulo 8");
                (sums, Self::Decode(plan))
            }
            _ => (
                sums(109)?,
                Self::Join(JoinPlan {
                    floor: None,
                    prefix: 2,
                    slices: 1,
                    symmetric: true,
                }),
            ),
        };
        let cost = sample.cost(&sums, Some(context));
        let seconds = context.finish("measuring", |stop| {
            let times = (0..3).map(|_| {
                let start = Instant::now();
                let job = sample.job(&sums, context, stop)?;
                let mut worker = job.worker();
                (0..sample.units(&sums)).try_for_each(|unit| worker(unit, stop).map(drop))?;
                Ok(start.elapsed().as_secs_f64())
            });
            times
                .into_iter()
                .try_fold(f64::MAX, |best, time: Result<f64>| Ok(best.min(time?)))
        })?;
        Ok(seconds / cost.wall(1))
    }
}

fn sums_of(question: &Question) -> Result<HalfSums> {
    match &question.0.kind {
        Kind::Halfsum { length, exponents } => {
            HalfSums::new(question.prime(), *length, exponents.clone())
        }
        _ => HalfSums::of_family(&question.family()?),
    }
}

fn has_closed_form(question: &Question) -> bool {
    match &question.0.kind {
        Kind::Min => minimum::theorem_applies(question.prime()),
        Kind::Halfsum { length, exponents } => {
            half_sums::formula_applies(question.prime(), *length, exponents)
        }
        _ => false,
    }
}

fn no_decoding_proof(prime: &Prime) -> Error {
    Error::Limit(format!(
        "decoding gives only bounds for p = {}; --method auto finds the cheapest proof",
        brief(prime)
    ))
}

impl Question {
    pub(crate) fn expect_method_serves(&self) -> Result<()> {
        let (prime, kind) = (self.prime(), &self.0.kind);
        let whole = matches!(kind, Kind::Min | Kind::Degrees { order: None });
        let (name, scope) = match self.0.method {
            _ if matches!(kind, Kind::Bound { .. })
                && !(DecodePlan::takes(prime)
                    && matches!(self.0.method, Method::Auto | Method::Decode)) =>
            {
                return Err(Error::Input(
                    "--at-least needs --method decode and a prime p ≡ 1 mod 4 below 32768".into(),
                ));
            }
            Method::Decode if !matches!(kind, Kind::Min | Kind::Bound { .. }) => {
                ("decode", "only the least degree")
            }
            Method::Decode if !DecodePlan::takes(prime) => {
                ("decode", "only primes p ≡ 1 mod 4 below 32768")
            }
            Method::Tree if !whole => ("tree", "only the set of all polynomials"),
            Method::Tree if !TreeMethod::takes(prime) => {
                ("tree", "only primes p ≡ 1 mod 4 up to 113")
            }
            _ => return Ok(()),
        };
        let other =
            if prime.s() > 1 && prime.to_u64().is_some_and(|p| p < 200) || *kind != Kind::Min {
                "join or --method auto"
            } else {
                "auto"
            };
        Err(Error::Input(format!(
            "--method {name} serves {scope}; for p = {} use --method {other}",
            brief(prime)
        )))
    }
}
