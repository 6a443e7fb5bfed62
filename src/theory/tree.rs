//! The tree of a polynomial: its remainders on the cosets S_i^k, from all the squares down to the
//! 2^(s−1) leaves of size q.
//!
//! Gluing f₀ and f₁ on halves of size M gives degree M + deg(f₀ − f₁). The degree *drops* when that
//! is below M + max(deg f₀, deg f₁), which is when the two have the same leading term.

use num_bigint::BigUint;

use super::{Coset, Family};
use crate::poly::{Polynomial, term_limit};
use crate::{Error, Result};

/// The height of the tallest tree that is built. It is that of p = 65537.
const MAX_HEIGHT: u32 = 15;

/// A polynomial on a coset, with the two from which it is glued.
///
/// ```
/// use sqrtpoly::{Polynomial, Prime};
///
/// let f = Polynomial::parse(&Prime::try_from(13)?, "3x^5 + 11x^2")?;
/// let tree = f.tree()?;
/// let leaves: Vec<_> = tree.children.iter().map(|leaf| leaf.polynomial.to_string()).collect();
/// assert_eq!(leaves, ["x^2", "8x^2"]);
/// assert!(!tree.degree_drops());
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tree {
    /// The coset S_i^k.
    pub coset: Coset,
    /// The remainder on it.
    pub polynomial: Polynomial,
    /// The trees on the two halves of the coset, or none at a leaf.
    pub children: Vec<Tree>,
}

impl Tree {
    fn grow(coset: Coset, polynomial: Polynomial) -> Result<Self> {
        let child = |half: Coset| half.restrict(&polynomial).and_then(|f| Self::grow(half, f));
        let children = coset
            .halves()
            .into_iter()
            .flatten()
            .map(child)
            .collect::<Result<_>>()?;
        Ok(Self {
            coset,
            polynomial,
            children,
        })
    }

    /// The degree that this gluing would have if nothing cancelled; `None` at a leaf or for zero.
    pub fn degree_without_drop(&self) -> Option<BigUint> {
        self.children
            .iter()
            .filter_map(|child| Some(child.polynomial.degree()? + child.coset.size()))
            .max()
    }

    /// Whether the degree drops at this gluing.
    pub fn degree_drops(&self) -> bool {
        self.polynomial.degree() < self.degree_without_drop()
    }
}

impl Polynomial {
    /// The whole tree. The limits are 2^15 leaves, and [`Self::MAX_TERMS`] terms in all.
    pub fn tree(&self) -> Result<Tree> {
        self.expect_small_tree()?;
        Tree::grow(Coset::whole(self.prime()), self.clone())
    }

    pub(crate) fn expect_small_tree(&self) -> Result<()> {
        let height = self.prime().s() - 1;
        if height > MAX_HEIGHT {
            return Err(Error::Limit(format!(
                "the tree has 2^{height} leaves; the limit is 2^{MAX_HEIGHT}"
            )));
        }
        self.limit_tree_terms(term_limit(self.prime()))
    }

    /// Whether the degree drops at any gluing of the tree but the last. The paper closes by asking
    /// whether that can happen to a minimal polynomial.
    ///
    /// This keeps only one branch at a time, and stops at the first drop. The limits are
    /// [`Self::MAX_TERMS`] leaves, and 32 times as many terms in all.
    ///
    /// ```
    /// use sqrtpoly::{Family, Prime};
    ///
    /// let signs = "+++++-+-+++--+-++--+-+-+---++--+-+-+-+--++++".parse()?;
    /// let f = Family::whole(&Prime::try_from(89)?).polynomial(&signs)?;
    /// assert_eq!(f.degree(), Some(38u32.into()));
    /// assert!(f.drops_before_last_gluing()?);
    /// # Ok::<(), sqrtpoly::Error>(())
    /// ```
    pub fn drops_before_last_gluing(&self) -> Result<bool> {
        if self.prime().s() <= 2 {
            return Ok(false);
        }
        Family::tonelli_shanks(self.prime()).sign_count()?;
        self.limit_tree_terms(term_limit(self.prime()) * 32)?;
        drops_within(&Coset::whole(self.prime()), self, false)
    }

    /// A node has no more terms than the root, and none in a class modulo q that the root lacks.
    fn limit_tree_terms(&self, limit: usize) -> Result<()> {
        let (prime, count) = (self.prime(), self.terms().len());
        let height = prime.s() - 1;
        // There are fewer than 2^s nodes, which often settles it.
        if (count as u128) << (height + 1) <= limit as u128 {
            return Ok(());
        }
        let classes: std::collections::HashSet<_> =
            self.terms().map(|(e, _)| e % prime.q()).collect();
        let total: u128 = (0..=height)
            .map(|k| (count as u128).min((classes.len() as u128) << k) << (height - k))
            .sum();
        if total > limit as u128 {
            return Err(Error::Limit(format!(
                "the tree has up to {total} terms; the limit is {limit}"
            )));
        }
        Ok(())
    }
}

/// Whether the degree drops below `coset`, or at it if `at_top`.
fn drops_within(coset: &Coset, f: &Polynomial, at_top: bool) -> Result<bool> {
    let Some([first, second]) = coset.halves() else {
        return Ok(false);
    };
    let (f0, f1) = (first.restrict(f)?, second.restrict(f)?);
    let same_lead = f0
        .terms()
        .next()
        .is_some_and(|lead| Some(lead) == f1.terms().next());
    Ok((at_top && same_lead)
        || drops_within(&first, &f0, true)?
        || drops_within(&second, &f1, true)?)
}
