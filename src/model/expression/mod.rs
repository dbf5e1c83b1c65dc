//! The one expression type of composites, dependent parameters, custom electrons and quantities.
//!
//! It is arithmetic and nothing more: compiled once, saved as text, and unable to run script code.

pub(crate) mod functions;
mod parser;
mod spectral;

use crate::base::error::{Error, Result};
use functions::{Binary, Unary};
use serde::{Deserialize, Serialize};
pub(crate) use spectral::SpectralCall;
use std::borrow::Cow;
use std::sync::Arc;

/// A number, or one number for each frequency or Lorentz factor.
#[derive(Clone, Debug)]
pub(crate) enum Operand<'a> {
    Scalar(f64),
    Vector(Cow<'a, [f64]>),
}

impl Operand<'_> {
    fn at(&self, index: usize) -> f64 {
        match self {
            Self::Scalar(value) => *value,
            Self::Vector(values) => values[index],
        }
    }

    fn borrowed(&self) -> Operand<'_> {
        match self {
            Self::Scalar(value) => Operand::Scalar(*value),
            Self::Vector(values) => Operand::Vector(Cow::Borrowed(values)),
        }
    }

    pub fn into_vector(self, len: usize) -> Vec<f64> {
        match self {
            Self::Scalar(value) => vec![value; len],
            Self::Vector(values) => values.into_owned(),
        }
    }

    fn len(&self) -> Option<usize> {
        if let Self::Vector(values) = self { Some(values.len()) } else { None }
    }
}

/// One step of a stack machine.
#[derive(Clone, Copy, Debug)]
enum Step {
    Number(f64),
    Variable(usize),
    Unary(&'static Unary),
    Binary(Binary),
    /// `where(condition, then, otherwise)`
    Choose,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Expression {
    text: String,
    names: Vec<String>,
    steps: Vec<Step>,
}

impl TryFrom<String> for Expression {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        Self::parse(&text)
    }
}

impl From<Expression> for String {
    fn from(expression: Expression) -> Self {
        expression.text
    }
}

impl Expression {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn is_one_name(&self) -> bool {
        matches!(self.steps[..], [Step::Variable(_)])
    }

    pub fn uses(&self, name: &str) -> bool {
        self.names.iter().any(|used| used == name)
    }

    /// The same expression, taking its operands in the order of `known`. `what` says what they are.
    pub fn bound_to(&self, what: &str, known: &[impl AsRef<str>]) -> Result<Self> {
        let step = |step: &Step| match *step {
            Step::Variable(index) => {
                let name = &self.names[index];
                let place = known.iter().position(|known| known.as_ref() == name).map(Step::Variable);
                let constant = || functions::constant(name).map(Step::Number);
                place.or_else(constant).ok_or_else(|| Error::unknown(what, name, known))
            }
            other => Ok(other),
        };
        let names = known.iter().map(|name| name.as_ref().to_owned()).collect();
        Ok(Self { text: self.text.clone(), names, steps: self.steps.iter().map(step).collect::<Result<_>>()? })
    }

    /// The names to which a trigonometric function is applied directly.
    pub fn bare_angles(&self) -> impl Iterator<Item = &str> {
        self.steps.windows(2).filter_map(|steps| match steps {
            [Step::Variable(index), Step::Unary(function)] if ["sin", "cos", "tan"].contains(&function.name) => {
                Some(self.names[*index].as_str())
            }
            _ => None,
        })
    }

    /// The value for these operands, whose vectors must have one length.
    pub fn evaluate<'a>(&self, operands: &'a [Operand]) -> Operand<'a> {
        let mut stack: Vec<Operand> = Vec::with_capacity(8);
        let pop = |stack: &mut Vec<Operand<'a>>| stack.pop().unwrap_or(Operand::Scalar(f64::NAN));
        for step in &self.steps {
            let result = match *step {
                Step::Number(value) => Operand::Scalar(value),
                Step::Variable(index) => operands[index].borrowed(),
                Step::Unary(function) => function.apply(pop(&mut stack)),
                Step::Binary(operator) => {
                    let right = pop(&mut stack);
                    operator.apply_quickly(pop(&mut stack), right)
                }
                Step::Choose => {
                    let (otherwise, then) = (pop(&mut stack), pop(&mut stack));
                    choose(&pop(&mut stack), &then, &otherwise)
                }
            };
            stack.push(result);
        }
        pop(&mut stack)
    }
}

/// `then` where `condition` is not zero, and `otherwise` elsewhere.
pub(crate) fn choose<'a>(condition: &Operand, then: &Operand, otherwise: &Operand) -> Operand<'a> {
    let pick = |i: usize| if condition.at(i) == 0.0 { otherwise.at(i) } else { then.at(i) };
    match condition.len().or(then.len()).or(otherwise.len()) {
        Some(len) => Operand::Vector((0..len).map(pick).collect()),
        None => Operand::Scalar(pick(0)),
    }
}

/// A function from a script or from Rust.
pub(crate) type Closure = Arc<dyn Fn(&[Operand]) -> Result<Operand<'static>> + Send + Sync>;

/// How a user computes one quantity from others.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Expression")]
#[serde(untagged)]
pub(crate) enum Formula {
    Text(Arc<Expression>),
    #[serde(skip)]
    Closure(Closure),
}

impl From<Expression> for Formula {
    fn from(expression: Expression) -> Self {
        Self::Text(Arc::new(expression))
    }
}

impl Formula {
    pub fn bound_to(&self, what: &str, known: &[impl AsRef<str>]) -> Result<Self> {
        match self {
            Self::Text(expression) => Ok(expression.bound_to(what, known)?.into()),
            Self::Closure(_) => Ok(self.clone()),
        }
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Text(expression) => expression.text(),
            Self::Closure(_) => "a closure",
        }
    }

    pub fn evaluate<'a>(&self, operands: &'a [Operand]) -> Result<Operand<'a>> {
        match self {
            Self::Text(expression) => Ok(expression.evaluate(operands)),
            Self::Closure(closure) => closure(operands),
        }
    }

    pub fn scalar(&self, values: impl Iterator<Item = f64>) -> Result<f64> {
        match self.evaluate(&values.map(Operand::Scalar).collect::<Vec<_>>())? {
            Operand::Scalar(value) => Ok(value),
            Operand::Vector(_) => Err(Error::invalid("the closure gave a vector").with_remedy("return one number")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<f64> {
        Formula::from(Expression::parse(text)?.bound_to("name", &["x"])?).scalar([2.0].into_iter())
    }

    #[test]
    fn precedence_is_pythons() {
        let cases = [("-x**2", -4.0), ("2**3**x", 512.0), ("x**-1", 0.5), ("1 - 8/x/2", -1.0), ("1.e1 + .5", 10.5)];
        for (text, expected) in cases {
            assert_eq!(value(text).unwrap(), expected, "{text}");
        }
        assert_eq!(value("np.where(x < 3, np.log(np.e), pi) * max(x, 3)").unwrap(), 3.0);
    }

    #[test]
    fn mistakes_name_their_remedy() {
        let cases =
            [("x^2", "**"), ("log(x)", "log10"), ("(x", ")"), ("sqr(x)", "sqrt"), ("x +", "ends"), ("x y", "'y'")];
        for (text, hint) in cases {
            assert!(value(text).unwrap_err().to_string().contains(hint), "{text}");
        }
        assert!(value(&"(".repeat(5000)).unwrap_err().to_string().contains("nesting"));
    }

    #[test]
    fn vectors_agree_with_scalars() {
        let expression = Expression::parse("(x - 2)**2 * exp(-x) + x**-1.5").unwrap();
        let values = [0.5, 2.0, 3.0];
        let vector = expression.evaluate(&[Operand::Vector(values[..].into())]).into_vector(3);
        for (x, got) in values.iter().zip(vector) {
            assert!((got / ((x - 2.0).powi(2) * (-x).exp() + x.powf(-1.5)) - 1.0).abs() < 1e-12);
        }
    }
}
