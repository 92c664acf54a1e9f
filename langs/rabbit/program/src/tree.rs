//! The labelled tree of a K-- program.

use plkit_base::grow;
use plkit_k::{Expr, Kind, Operator};

use crate::Point;
use crate::text::{self, applied, quoted};

/// Declares `structure Tree`, and adds its labels to `points`.
pub(crate) fn structure(program: &Expr, points: &mut Vec<Point>) -> String {
    let root = label(program, points);
    let (types, nodes) = (include_str!("tree.n"), text::nodes(root, &points[root - 1..]));
    format!("  structure Tree = struct\n{types}  val root = {root}\n{nodes}  end\n")
}

pub(crate) fn operator(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "Add",
        Operator::Sub => "Sub",
        Operator::Mul => "Mul",
        Operator::Div => "Div",
        Operator::Equal => "Equal",
        Operator::Less => "Less",
    }
}

fn label(expr: &Expr, points: &mut Vec<Point>) -> usize {
    let position = points.len();
    points.push(Point { span: expr.span, node: String::new() });
    let (constructor, names) = match &expr.kind {
        Kind::Num(n) => {
            points[position].node = text::number(*n);
            return position + 1;
        }
        Kind::Bool(b) => (if *b { "Bool true" } else { "Bool false" }, vec![]),
        Kind::Unit => ("Unit", vec![]),
        Kind::Var(x) => ("Var", vec![*x]),
        Kind::Binary(symbol, ..) => (operator(*symbol), vec![]),
        Kind::Not(_) => ("Not", vec![]),
        Kind::Negate(_) => ("Neg", vec![]),
        Kind::Assign(x, _) => ("Assign", vec![*x]),
        Kind::Seq(..) => ("Seq", vec![]),
        Kind::If(..) => ("If", vec![]),
        Kind::While(..) => ("While", vec![]),
        Kind::For(x, ..) => ("For", vec![*x]),
        Kind::Let(x, ..) => ("Let", vec![*x]),
        Kind::LetProc(f, _) => ("LetProc", vec![f.name, f.parameters[0]]),
        Kind::Call(f, _) => ("Call", vec![*f]),
        Kind::CallByReference(f, variables) => ("CallRef", vec![*f, variables[0]]),
        Kind::Read(x) => ("Read", vec![*x]),
        Kind::Write(_) => ("Write", vec![]),
        _ => unreachable!("the graph is made first, and refuses all that is not K--"),
    };
    let parts = expr.children().into_iter().map(|part| grow(|| label(part, points)).to_string());
    let arguments: Vec<String> = names.into_iter().map(quoted).chain(parts).collect();
    points[position].node = applied(constructor, &arguments);
    position + 1
}
