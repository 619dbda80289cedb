//! Any moduli at their full range: a vote on each factor of a coprime basis of their lcm.

use itertools::Itertools;

use crate::Result;
use crate::crt::exact::Interpolator;
use crate::poly::{Poly, div_rem, gcd, quotient};

/// A factor of the lcm that is coprime to the rest of it, and the moduli that it divides.
struct Ballot<P> {
    factor: P,
    voters: Vec<usize>,
}

pub struct Ballots<P> {
    ballots: Vec<Ballot<P>>,
    interpolator: Interpolator<P>,
}

impl<P: Poly> Ballots<P> {
    /// For moduli that are not all constant.
    pub fn new(moduli: &[P]) -> Result<Self> {
        let lcm = Interpolator::new(&moduli.iter().collect_vec())?.lcm().monic();
        let mut ballots = vec![Ballot { factor: lcm.clone(), voters: Vec::new() }];
        for (voter, modulus) in moduli.iter().enumerate() {
            // A modulus has a say on the prime powers of the lcm that it holds in full.
            let mut say = coprime_part(modulus.clone(), &quotient(&lcm, modulus));
            for i in 0..ballots.len() {
                if say.degree() == 0 {
                    break;
                }
                let shared = gcd(&ballots[i].factor, &say);
                if shared.degree() == 0 {
                    continue;
                }
                say = quotient(&say, &shared);
                let rest = quotient(&ballots[i].factor, &shared);
                if rest.degree() > 0 {
                    ballots.push(Ballot { factor: rest, voters: ballots[i].voters.clone() });
                }
                ballots[i].factor = shared;
                ballots[i].voters.push(voter);
            }
        }
        let interpolator = Interpolator::new(&ballots.iter().map(|b| &b.factor).collect_vec())?;
        Ok(Self { ballots, interpolator })
    }

    pub fn distance(&self) -> usize {
        self.ballots.iter().map(|ballot| ballot.voters.len()).min().expect("the lcm has a factor")
    }

    /// The message, if most of the voters that each factor has left are right.
    pub fn decode(&self, word: &[Option<P>]) -> Option<P> {
        let count = |Ballot { factor, voters }: &Ballot<P>| {
            majority(voters.iter().flat_map(|&i| &word[i]).map(|r| div_rem(r, factor).1))
        };
        let winners: Vec<P> = self.ballots.iter().map(count).collect::<Option<_>>()?;
        self.interpolator.solve(&winners.iter().collect_vec())
    }
}

/// The greatest divisor of `f` that is coprime to `other`.
fn coprime_part<P: Poly>(mut f: P, other: &P) -> P {
    let mut shared = gcd(&f, other);
    while shared.degree() > 0 {
        f = quotient(&f, &shared);
        shared = gcd(&f, &shared.mul(&shared));
    }
    f
}

/// Boyer and Moore's vote: the value that more than half of `votes` have, if there is one.
pub fn majority<T: Eq>(votes: impl Iterator<Item = T>) -> Option<T> {
    let (mut leader, mut lead) = (None, 0_usize);
    for vote in votes {
        match lead {
            0 => (leader, lead) = (Some(vote), 1),
            _ if leader == Some(vote) => lead += 1,
            _ => lead -= 1,
        }
    }
    leader
}
