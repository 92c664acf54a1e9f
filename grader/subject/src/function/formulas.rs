//! Function arguments that compute on integers, and read as a person would write them.

use plkit_term::Term;
use plkit_term::code::{COMPARISONS, argument, formula, number, operation};

use crate::dice::Dice;

/// The plainest functions of so many integers, of which there is at least one.
pub(super) fn plain(places: usize, is_predicate: bool) -> Vec<Term> {
    let (x, y) = (|| argument(0), || argument(places - 1));
    let with = |operator, constant| operation(operator, x(), number(constant));
    let mut bodies = match is_predicate {
        true => vec![with(">", 0), operation("=", with("mod", 2), number(0)), with("=", 1)],
        false => vec![x(), with("+", 1), with("*", 2), operation("*", x(), y())],
    };
    if places > 1 {
        let operators = if is_predicate { ["<", "="] } else { ["+", "-"] };
        bodies.splice(0..0, operators.map(|operator| operation(operator, x(), y())));
    }
    bodies.into_iter().map(formula).collect()
}

pub(super) fn random(places: usize, is_predicate: bool, dice: &mut Dice) -> Term {
    if !is_predicate {
        return formula(arithmetic(places, 1 + dice.below(3), dice));
    }
    let left = arithmetic(places, dice.below(2), dice);
    let right = if places > 1 && dice.percent(60) {
        argument(places - 1)
    } else {
        number(dice.between(-2, 5))
    };
    formula(operation(dice.pick(&COMPARISONS), left, right))
}

/// An expression of so many operations, which depends on an argument.
fn arithmetic(places: usize, operations: usize, dice: &mut Dice) -> Term {
    let mut expression = argument(dice.below(places));
    for _ in 0..operations {
        let constant = number(dice.between(2, 7));
        expression = match dice.pick(&["+", "+", "-", "*", "*", "mod", "/"]) {
            operator @ ("mod" | "/") => operation(operator, expression, constant),
            operator if dice.percent(35) => {
                operation(operator, expression, argument(dice.below(places)))
            }
            "-" if dice.percent(50) => operation("-", constant, expression),
            operator => operation(operator, expression, constant),
        };
    }
    expression
}
