//! The least degree, when it is proved.

use num_bigint::BigUint;

use super::plan::Plan;
use super::{Answer, Question};
use crate::engine::{HalfSums, JoinPlan};
use crate::run::{Context, Tally};
use crate::{Error, Family, Options, Polynomial, Prime, Result, SignVector, Verdict};

/// What is known of the least degree of a polynomial that computes square roots.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Minimum {
    /// The prime p.
    pub prime: Prime,
    /// The least degree known. It is the minimum if the status is [`Status::Proved`].
    pub degree: BigUint,
    /// What is proved.
    pub status: Status,
    /// How it is proved: `theorem`, `join`, `decode` or `tree`.
    pub method: &'static str,
    /// A polynomial of that degree, unless it would pass [`Polynomial::MAX_TERMS`].
    pub witness: Option<Witness>,
}

/// What is proved of a [`Minimum`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No polynomial has a lower degree, and all that have this one are known.
    #[non_exhaustive]
    Proved {
        /// How many there are.
        count: BigUint,
        /// The least sign vector of each of their flip-shift orbits, in its own least family.
        /// They are sorted by order, then by signs.
        orbits: Vec<SignVector>,
    },
    /// Only a bound is proved. It may equal the degree; then only the count is unknown.
    #[non_exhaustive]
    Bounded {
        /// No polynomial has a lower degree.
        lower_bound: BigUint,
        /// Where the best degree comes from: `tonelli-shanks`, `family` or `four-list`.
        found_by: &'static str,
    },
}

impl Minimum {
    /// The proved lower bound.
    pub fn lower_bound(&self) -> &BigUint {
        match &self.status {
            Status::Proved { .. } => &self.degree,
            Status::Bounded { lower_bound, .. } => lower_bound,
        }
    }

    /// One polynomial for each orbit of a proved minimum, or else the witness alone.
    pub fn witnesses(&self) -> impl Iterator<Item = Result<Witness>> + '_ {
        let others = match &self.status {
            Status::Proved { orbits, .. } => orbits.get(1..).unwrap_or_default(),
            Status::Bounded { .. } => &[],
        };
        self.witness
            .clone()
            .map(Ok)
            .into_iter()
            .chain(others.iter().map(|signs| Witness::new(&self.prime, signs)))
    }
}

/// A polynomial that has been checked, by evaluation, to compute square roots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    family: Family,
    signs: SignVector,
    polynomial: Polynomial,
}

impl Witness {
    /// The polynomial of `signs` in the family of that many signs.
    pub(super) fn new(prime: &Prime, signs: &SignVector) -> Result<Self> {
        let polynomial = Family::new(prime, signs.len())?.polynomial(signs)?;
        match polynomial.check()? {
            Verdict::Valid { family, signs } => Ok(Self {
                family,
                signs,
                polynomial,
            }),
            Verdict::Invalid { counterexample } => Err(Error::Io(format!(
                "a witness fails at {counterexample}; this is a bug"
            ))),
        }
    }

    /// The polynomial.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// Its degree.
    pub fn degree(&self) -> BigUint {
        self.polynomial
            .degree()
            .expect("a polynomial with nonzero values is not zero")
    }

    /// The least family that holds it, whose order is its alternating order.
    pub fn family(&self) -> &Family {
        &self.family
    }

    /// Its signs in that family. [`Family::full_signs`] gives all r.
    pub fn signs(&self) -> &SignVector {
        &self.signs
    }
}

/// The least degree of a polynomial that computes square roots modulo `prime`: proved if a proof
/// fits the budget, and else bounded.
///
/// ```
/// use sqrtpoly::{Options, Prime, Status};
///
/// let minimum = sqrtpoly::minimum(&Prime::try_from(113)?, &Options::new())?;
/// assert_eq!(minimum.degree, 48u32.into());
/// let Status::Proved { count, orbits, .. } = &minimum.status else { unreachable!() };
/// assert_eq!((count, orbits.len()), (&672u32.into(), 6));
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
pub fn minimum(prime: &Prime, options: &Options) -> Result<Minimum> {
    let Answer::Minimum(minimum) = Question::minimum(prime).answer(options)? else {
        unreachable!("an answer fits its question")
    };
    Ok(minimum)
}

/// A polynomial of the least degree in `family`, by an exact search.
///
/// ```
/// use sqrtpoly::{Family, Options, Prime};
///
/// let family = Family::tonelli_shanks(&Prime::try_from(17)?);
/// assert_eq!(sqrtpoly::lowest(&family, &Options::new())?.degree(), 6u32.into());
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
pub fn lowest(family: &Family, options: &Options) -> Result<Witness> {
    let Answer::Lowest(witness) = Question::lowest(family).answer(options)? else {
        unreachable!("an answer fits its question")
    };
    Ok(witness)
}

/// For p ≡ 3 mod 4 past 7, ±x^((p+1)/4) are the only polynomials of the least degree: see
/// docs/proofs.md.
pub(super) fn theorem_applies(prime: &Prime) -> bool {
    prime.s() == 1 && prime.to_u64().is_none_or(|p| p > 7)
}

pub(super) fn by_theorem(prime: &Prime) -> Result<Minimum> {
    proved(
        prime,
        vec![Family::tonelli_shanks(prime).all_plus()?],
        "theorem",
    )
}

/// The minimum from the finished tally of a plan that lists the whole family.
pub(super) fn by_search(
    sums: &HalfSums,
    plan: &Plan,
    tally: &Tally,
    context: &Context,
) -> Result<Minimum> {
    let mut deepest = deepest(sums, plan, tally, context)?;
    if deepest.orbits.is_empty() {
        // Only 3, 5, 7 and 13 have no vector of depth 1.
        if sums.length > 6 {
            return Err(plan.contradiction("no polynomial below the top degree"));
        }
        (0..1 << sums.length).for_each(|bits| deepest.list(0, &sums.signs(bits)));
    }
    let shorten = |signs: &SignVector| {
        SignVector::from_bools(
            signs.as_bools()[..signs.alternating_order()]
                .iter()
                .copied(),
        )
    };
    let mut orbits = deepest
        .orbits
        .iter()
        .map(shorten)
        .collect::<Result<Vec<_>>>()?;
    orbits.sort_by_key(SignVector::len);
    let minimum = proved(&sums.prime, orbits, plan.name())?;
    let sound = minimum.degree == (sums.length - 1 - deepest.depth).into()
        && minimum.degree <= Family::tonelli_shanks(&sums.prime).top_degree();
    if sound {
        Ok(minimum)
    } else {
        Err(plan.contradiction("a least degree that the list does not bear out"))
    }
}

/// The lowest polynomial of `family`, from the finished tally of a plan that lists it.
pub(super) fn lowest_of(
    family: &Family,
    sums: &HalfSums,
    plan: &Plan,
    tally: &Tally,
    context: &Context,
) -> Result<Witness> {
    let best = deepest(sums, plan, tally, context)?.orbits.pop_first();
    Witness::new(family.prime(), &best.map_or_else(|| family.all_plus(), Ok)?)
}

/// The deepest orbits, unless all have depth 0. Where `plan` set its floor too high and found none,
/// the search is made again with ever lower floors.
fn deepest(sums: &HalfSums, plan: &Plan, tally: &Tally, context: &Context) -> Result<Tally> {
    let is_right =
        |signs: &SignVector| signs.len() == sums.length && sums.depth(signs) == tally.depth;
    if !tally.orbits.iter().all(is_right) {
        return Err(plan.contradiction("a listed polynomial of another degree"));
    }
    // Below its floor an engine may have come across some vectors, but not all.
    if !tally.orbits.is_empty() && plan.floor() <= Some(tally.depth) {
        return Ok(tally.clone());
    }
    match with_lower_floor(sums, plan) {
        Some(lower) => deepest(sums, &lower, &lower.tally(sums, context)?, context),
        None => Ok(Tally::default()),
    }
}

/// The plan of the same engine that lists one depth more.
pub(super) fn with_lower_floor(sums: &HalfSums, plan: &Plan) -> Option<Plan> {
    let floor = Some(plan.floor().filter(|&floor| floor > 1)? - 1);
    match plan {
        Plan::Join(_) | Plan::Triples(_) => Some(Plan::Join(JoinPlan::new(sums, floor, None))),
        Plan::Tree { .. } => Some(Plan::Tree { floor }),
        _ => None,
    }
}

fn proved(prime: &Prime, orbits: Vec<SignVector>, method: &'static str) -> Result<Minimum> {
    let witness = Witness::new(prime, &orbits[0])?;
    let count = orbits
        .iter()
        .map(|signs| 2 * signs.len())
        .sum::<usize>()
        .into();
    Ok(Minimum {
        prime: prime.clone(),
        degree: witness.degree(),
        status: Status::Proved { count, orbits },
        method,
        witness: Some(witness),
    })
}
