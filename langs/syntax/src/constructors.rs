//! The tree as the constructors of the book's OCaml types.

use plkit_base::{Category, Diagnostic, Integer, Name, grow};
use pretty::{Arena, DocAllocator, DocBuilder};

use crate::{Definition, Expr, Kind, Language};

/// An argument of a constructor.
#[derive(Clone, Debug)]
pub enum Part<'e> {
    /// An integer.
    Int(&'e Integer),
    /// A name, which is a string there.
    Name(Name),
    /// A subexpression.
    Expr(&'e Expr),
    /// A tuple.
    Tuple(Vec<Part<'e>>),
}

impl Expr {
    /// The arguments of this expression's [constructor](crate::Form::constructor).
    pub fn parts(&self) -> Vec<Part<'_>> {
        use Part::{Expr, Int, Name, Tuple};
        fn triple(one: &Definition) -> Vec<Part<'_>> {
            vec![Name(one.name), Name(one.function.parameter), Expr(&one.function.body)]
        }
        match &self.kind {
            Kind::Num(n) => vec![Int(n)],
            Kind::Var(x) | Kind::Address(x) => vec![Name(*x)],
            Kind::Let(x, a, b) => vec![Name(*x), Expr(a), Expr(b)],
            Kind::Fun(function) => vec![Name(function.parameter), Expr(&function.body)],
            Kind::Letrec(definitions, body) => match &**definitions {
                [one] => [triple(one), vec![Expr(body)]].concat(),
                several => {
                    several.iter().map(|one| Tuple(triple(one))).chain([Expr(body)]).collect()
                }
            },
            Kind::Assign(x, e) => vec![Name(*x), Expr(e)],
            Kind::CallRef(e, x) | Kind::Field(e, x) | Kind::FieldAddress(e, x) => {
                vec![Expr(e), Name(*x)]
            }
            Kind::Record(fields) => fields.iter().flat_map(|(x, e)| [Name(*x), Expr(e)]).collect(),
            Kind::SetField(a, x, b) => vec![Expr(a), Name(*x), Expr(b)],
            _ => self.children().into_iter().map(Expr).collect(),
        }
    }
}

/// The program as an OCaml expression, laid out for 80 columns. Annotations are left out.
pub fn to_ocaml(program: &Expr, language: Language) -> Result<String, Diagnostic> {
    if let Some(error) = program.descendants().find_map(inexpressible) {
        return Err(error);
    }
    let arena = Arena::new();
    let layout = Layout { arena: &arena, language };
    Ok(layout.part(&Part::Expr(program), 0).pretty(80).to_string())
}

/// The error for what the book's types have no room for.
fn inexpressible(expr: &Expr) -> Option<Diagnostic> {
    const OCAML_INTEGERS: std::ops::Range<i64> = -(1 << 62)..1 << 62;
    let (cause, help) = match &expr.kind {
        Kind::Num(n) if !n.small().is_some_and(|n| OCAML_INTEGERS.contains(&n)) => {
            ("OCaml's integers have 63 bits", "use a smaller number")
        }
        Kind::Letrec(definitions, _) if definitions.len() > 2 => (
            "`LETMREC` takes exactly two functions",
            "define the others in a `letrec` of their own",
        ),
        Kind::Record(fields) if !matches!(fields.len(), 0 | 2) => {
            ("`REC` takes exactly two fields", "add a field, or nest records")
        }
        _ => return None,
    };
    let error = Diagnostic::new(Category::Type, "the book's OCaml type cannot express this");
    Some(error.label(expr.span, cause).help(help))
}

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

struct Layout<'a> {
    arena: &'a Arena<'a>,
    language: Language,
}

impl<'a> Layout<'a> {
    /// Below this depth nothing is indented or grouped, so that the text stays linear in the tree.
    const DEEPEST: usize = 30;

    fn part(&self, part: &Part, depth: usize) -> Doc<'a> {
        match part {
            Part::Int(n) if **n < Integer::from(0) => self.arena.text(format!("({n})")),
            Part::Int(n) => self.arena.as_string(n),
            Part::Name(name) => self.arena.text(format!("\"{name}\"")),
            Part::Tuple(parts) => self.tuple(parts, depth),
            Part::Expr(expr) => {
                let constructor = self.arena.text(expr.form().constructor_in(self.language));
                match &expr.parts()[..] {
                    [] => constructor,
                    [one @ (Part::Int(_) | Part::Name(_))] => {
                        constructor + " " + self.part(one, depth)
                    }
                    [one @ Part::Expr(e)] if e.parts().is_empty() => {
                        constructor + " " + self.part(one, depth)
                    }
                    parts => constructor + " " + grow(|| self.tuple(parts, depth)),
                }
            }
        }
    }

    fn tuple(&self, parts: &[Part], depth: usize) -> Doc<'a> {
        let mut items = self.arena.nil();
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                let short = matches!(part, Part::Name(_));
                items += self.arena.text(",")
                    + if short { self.arena.space() } else { self.arena.line() };
            }
            items += self.part(part, depth + 1);
        }
        if depth < Layout::DEEPEST { items.nest(2).group().parens() } else { items.parens() }
    }
}
