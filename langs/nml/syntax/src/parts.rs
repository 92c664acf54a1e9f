//! The parts of constructs, for tools that walk a tree and care about few of its forms.

use plkit_base::Name;

use crate::{Expr, ExprKind, Pattern, PatternKind};

impl Expr {
    /// The expressions directly in it, in order, other than those of its rules and declarations.
    pub fn parts(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Constant(_) | Variable(_) | Constructor(_) | Fn(_) => Vec::new(),
            Record(fields) => fields.iter().map(|(_, value)| value).collect(),
            Tuple(parts) | List(parts) | Array(parts) => parts.iter().collect(),
            Field(only, _) | Let(_, only) | Unary(_, only) | Typed(only, _) => vec![only],
            Handle(only, _) | Raise(only) | Case(only, _) => vec![only],
            Update(record, _, value) => vec![record, value],
            Index(parts) | Binary(_, parts) | While(parts) => parts.iter().collect(),
            SetIndex(parts) => parts.iter().collect(),
            For(_, parts) => parts.iter().collect(),
            Apply(head, arguments) => [&**head].into_iter().chain(arguments).collect(),
            Sequence(before, last) => before.iter().chain([&**last]).collect(),
            If(parts, otherwise) => parts.iter().chain(otherwise.as_deref()).collect(),
        }
    }
}

impl Pattern {
    /// The patterns directly in it, in order.
    pub fn parts(&self) -> Vec<&Pattern> {
        use PatternKind::*;
        match &self.kind {
            Any | Constant(_) | Variable(_) | Constructor(_, None) => Vec::new(),
            As(_, _, only) | Constructor(_, Some(only)) | Ref(only) | Typed(only, _) => vec![only],
            Record(fields, _) => fields.iter().map(|(_, part)| part).collect(),
            Tuple(parts) | List(parts) | Array(parts) => parts.iter().collect(),
            Or(sides) => sides.iter().collect(),
        }
    }

    /// It and all the patterns in it, in order.
    pub fn all(&self) -> Vec<&Pattern> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(pattern) = waiting.pop() {
            found.push(pattern);
            waiting.extend(pattern.parts().into_iter().rev());
        }
        found
    }

    /// The names that it binds, in order.
    pub fn variables(&self) -> Vec<Name> {
        let bound = self.all().into_iter().filter_map(|pattern| match pattern.kind {
            PatternKind::Variable(name) | PatternKind::As(name, ..) => Some(name.name),
            _ => None,
        });
        bound.collect()
    }
}
