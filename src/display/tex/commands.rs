//! The commands of TeX that stand for characters.

/// Where two commands give one character, the first is the one that is written.
const CHARACTERS: &str = "\
    alpha α beta β gamma γ delta δ varepsilon ε epsilon ϵ zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ lambda λ \
    mu μ mu µ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ varphi φ phi ϕ chi χ psi ψ \
    omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω \
    times × cdot · pm ± mp ∓ div ÷ ast ∗ star ⋆ circ ∘ odot ⊙ sun ⊙ oplus ⊕ dagger † ddagger ‡ S § infty ∞ \
    partial ∂ nabla ∇ ell ℓ hbar ℏ AA Å prime ′ degree ° perp ⊥ parallel ∥ langle ⟨ rangle ⟩ ldots … dots … \
    sum ∑ int ∫ sim ∼ simeq ≃ approx ≈ propto ∝ equiv ≡ neq ≠ ne ≠ leq ≤ le ≤ geq ≥ ge ≥ ll ≪ gg ≫ \
    lesssim ≲ gtrsim ≳ rightarrow → to → leftarrow ← leftrightarrow ↔";

/// Names that are set upright.
pub(super) const FUNCTIONS: [&str; 10] = ["log", "ln", "lg", "exp", "sin", "cos", "tan", "min", "max", "lim"];
/// Characters with a space on either side.
pub(super) const RELATIONS: &str = "=<>∼≃≈∝≡≠≤≥≪≫≲≳→←↔";
/// Each accent's command, its combining character, and the same as a character of its own.
pub(crate) const ACCENTS: [(&str, char, char); 5] = [
    ("bar", '\u{304}', '¯'),
    ("overline", '\u{304}', '¯'),
    ("dot", '\u{307}', '˙'),
    ("hat", '\u{302}', 'ˆ'),
    ("tilde", '\u{303}', '˜'),
];

/// Characters on the line, and the same raised or lowered.
pub(super) const RAISED: [&str; 2] = ["0123456789+−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"];
pub(super) const LOWERED: [&str; 2] = ["0123456789", "₀₁₂₃₄₅₆₇₈₉"];

fn pairs() -> impl Iterator<Item = (&'static str, char)> {
    let mut words = CHARACTERS.split(' ');
    std::iter::from_fn(move || Some((words.next()?, words.next()?.chars().next()?)))
}

pub(crate) fn character_of(command: &str) -> Option<char> {
    pairs().find(|pair| pair.0 == command).map(|pair| pair.1)
}

pub(crate) fn command_of(character: char) -> Option<&'static str> {
    pairs().find(|pair| pair.1 == character).map(|pair| pair.0)
}

/// The character of `to` at the place that `character` has in `from`.
pub(super) fn translated(character: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.chars().position(|known| known == character)?)
}
