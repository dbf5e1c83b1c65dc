//! The minimiser, the sampler and the search for a starting model. All work on a lock-free snapshot.

mod chain;
mod chain_file;
pub(crate) mod constrain;
pub(crate) mod diagnostics;
pub(crate) mod ensemble;
mod least_squares;
pub(crate) mod minimizer;
mod mixture;
pub(crate) mod npy;
pub(crate) mod problem;
pub(crate) mod profile;
pub(crate) mod sampler;
mod scouting;
pub(crate) mod shape;
pub(crate) mod start;
mod warm_up;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

/// A generator for one piece of work, which depends on the seed and the piece but not on the thread.
pub(crate) fn random_stream(seed: u64, piece: u64) -> Xoshiro256PlusPlus {
    use rand::Rng;
    Xoshiro256PlusPlus::seed_from_u64(
        rand_xoshiro::SplitMix64::seed_from_u64(seed).next_u64() ^ piece.wrapping_mul(0xd134_2543_de82_ef95),
    )
}
