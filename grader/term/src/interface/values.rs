//! Reads the calls and answers that an assignment lists. It undoes what [`Dialect::OCAML`] writes.
//!
//! [`Dialect::OCAML`]: crate::Dialect::OCAML

use plkit_base::grow;

use super::phrase::{self, Form, Phrase};
use super::reader::InterfaceError;
use super::{Constructor, Expression, Function, Guise, Interface, Shape, Type};
use crate::code::{self, COMPARISONS};
use crate::{Call, Term};

type Read<T> = Result<T, InterfaceError>;

impl Interface {
    /// Reads a value of a type, such as `[Some 1; None]`.
    pub fn parse_value(&self, text: &str, ty: &Type) -> Read<Term> {
        self.value(&phrase::parse(text)?, ty)
    }

    /// Reads a call of one of the functions, such as `sigma (fun x -> x * x) 1 7`.
    pub fn parse_call(&self, text: &str) -> Read<Call> {
        let phrase = phrase::parse(text)?;
        let mut errors = Vec::new();
        for function in self.functions() {
            for way in &function.ways {
                let mut given = Vec::new();
                if fits(&way.expression, &phrase, &mut given) {
                    match self.call(function, &given) {
                        Ok(call) => return Ok(call),
                        Err(error) => errors.push(error),
                    }
                }
            }
        }
        Err(errors.into_iter().next().unwrap_or_else(|| {
            let ways = self.signatures().iter().flat_map(|signature| signature.ways.first());
            let ways: Vec<_> = ways.map(|way| format!("`{}`", way.text)).collect();
            let message = "this is no call of the assignment's functions".to_owned();
            InterfaceError::new(0, message, format!("write it like {}", ways.join(" or ")))
        }))
    }

    fn call(&self, function: &Function, given: &[(usize, &Phrase)]) -> Read<Call> {
        let arguments = function.parameters.iter().enumerate().filter_map(|(index, (_, ty))| {
            Some(self.value(given.iter().find(|(place, _)| *place == index)?.1, ty))
        });
        Ok(Call { function: function.name, arguments: arguments.collect::<Read<_>>()? })
    }

    fn value(&self, phrase: &Phrase, ty: &Type) -> Read<Term> {
        let unfit = || {
            let help = "write it as in OCaml; a type variable stands for `int`";
            InterfaceError::new(phrase.offset, format!("this is not of type `{ty}`"), help)
        };
        grow(|| match (&phrase.form, self.guise(ty), self.shape(ty)) {
            (Form::Lambda(patterns, body), Some(Guise::Function { parameters, result }), _)
                if patterns.len() == parameters.len() =>
            {
                self.function_value(patterns, body, parameters, result)
            }
            (Form::Char(text), Some(Guise::Char), _) if text.len() == 1 => {
                Ok(Term::Str(text.clone()))
            }
            (Form::Record(given), Some(Guise::Record(fields)), Shape::Variant(_, [only]))
                if given.len() == fields.len() =>
            {
                let parts = fields.iter().map(|(name, ty)| {
                    self.value(
                        &given.iter().find(|(label, _)| name == label).ok_or_else(unfit)?.1,
                        ty,
                    )
                });
                Ok(Term::Ctor(only.name, parts.collect::<Read<_>>()?))
            }
            (_, Some(Guise::Char | Guise::Record(_) | Guise::Function { .. }), _) => Err(unfit()),
            (Form::Int(number), _, Shape::Int) => Ok(Term::Int(*number)),
            (Form::Word(word @ ("true" | "false")), _, Shape::Bool) => {
                Ok(Term::Bool(*word == "true"))
            }
            (Form::Str(text), _, Shape::Str) => Ok(Term::Str(text.clone())),
            (Form::Tuple(parts), _, Shape::Tuple(types)) if parts.len() == types.len() => {
                Ok(Term::Tuple(self.values(parts, types)?))
            }
            (Form::List(elements), _, Shape::List(ty)) => {
                Ok(Term::List(elements.iter().map(|one| self.value(one, ty)).collect::<Read<_>>()?))
            }
            (_, _, Shape::Variant(_, cases)) => {
                self.constructed(phrase, cases).ok_or_else(unfit)?
            }
            _ => Err(unfit()),
        })
    }

    fn values(&self, phrases: &[Phrase], types: &[Type]) -> Read<Vec<Term>> {
        phrases.iter().zip(types).map(|(phrase, ty)| self.value(phrase, ty)).collect()
    }

    fn constructed(&self, phrase: &Phrase, cases: &[Constructor]) -> Option<Read<Term>> {
        let (head, given) = match &phrase.form {
            Form::Apply(parts) if parts.len() == 2 => (&parts[0], &parts[1..]),
            _ => (phrase, &[][..]),
        };
        let spelled = cases.iter().find(|case| is_word(head, &self.spelling(case.name)));
        let case = spelled.or_else(|| cases.iter().find(|case| is_word(head, &case.name)))?;
        let given = match given {
            [Phrase { form: Form::Tuple(parts), .. }] if case.arguments.len() > 1 => parts,
            given => given,
        };
        let parts =
            (given.len() == case.arguments.len()).then(|| self.values(given, &case.arguments))?;
        Some(parts.map(|parts| Term::Ctor(case.name, parts)))
    }

    fn function_value(
        &self,
        patterns: &[Phrase],
        body: &Phrase,
        parameters: &[Type],
        result: &Type,
    ) -> Read<Term> {
        let name = |(index, part): (usize, Option<usize>)| match (&patterns[index].form, part) {
            (Form::Tuple(parts), Some(part)) => parts.get(part),
            _ => Some(&patterns[index]).filter(|_| part.is_none()),
        };
        let names: Vec<_> = self.integer_places(parameters).into_iter().map(name).collect();
        let expression = match (&body.form, result) {
            (Form::Binary(sign, operands), Type::Bool) if COMPARISONS.contains(sign) => {
                operation(sign, operands, &names)
            }
            (Form::Binary(..) | Form::Word(_), Type::Int) => arithmetic(body, &names),
            _ => return self.table(patterns, body, &code::key_type(parameters), result),
        };
        expression.map(code::formula).ok_or_else(|| too_rich(body))
    }

    fn table(
        &self,
        patterns: &[Phrase],
        mut body: &Phrase,
        key: &Type,
        result: &Type,
    ) -> Read<Term> {
        let is_arguments = |phrase: &Phrase| {
            let parts = if let Form::Tuple(parts) = &phrase.form {
                parts
            } else {
                std::slice::from_ref(phrase)
            };
            let same = |(part, pattern): (&Phrase, _)| matches!(part.form, Form::Word(word) if is_word(pattern, word));
            parts.len() == patterns.len() && parts.iter().zip(patterns).all(same)
        };
        let mut rows = Vec::new();
        while let Form::If(parts) = &body.form {
            let [condition, yes, no] = &**parts;
            match &condition.form {
                Form::Binary("=", sides) if is_arguments(&sides[0]) => {
                    rows.push((self.value(&sides[1], key)?, self.value(yes, result)?));
                }
                _ => return Err(too_rich(condition)),
            }
            body = no;
        }
        Ok(code::table(rows, self.value(body, result).map_err(|_| too_rich(body))?))
    }
}

/// Whether a phrase is a call made in this way. What stands for each parameter goes to `given`.
fn fits<'p, 't>(
    way: &Expression,
    phrase: &'p Phrase<'t>,
    given: &mut Vec<(usize, &'p Phrase<'t>)>,
) -> bool {
    match (way, &phrase.form) {
        (Expression::Parameter(index), _) => {
            given.push((*index, phrase));
            true
        }
        (Expression::Own(name), _) => is_word(phrase, name),
        (Expression::EmptyList, Form::List(elements)) => elements.is_empty(),
        (Expression::Apply(ways), Form::Apply(parts))
        | (Expression::Tuple(ways), Form::Tuple(parts)) => {
            ways.len() == parts.len()
                && ways.iter().zip(parts).all(|(way, part)| fits(way, part, given))
        }
        _ => false,
    }
}

fn is_word(phrase: &Phrase, wanted: &str) -> bool {
    matches!(phrase.form, Form::Word(word) if word == wanted)
}

/// `names` has the pattern for each integer argument.
fn arithmetic(phrase: &Phrase, names: &[Option<&Phrase>]) -> Option<Term> {
    match &phrase.form {
        Form::Int(number) => Some(code::number(*number)),
        Form::Word(word) => {
            let binds = |name: &Option<&Phrase>| name.is_some_and(|name| is_word(name, word));
            names.iter().rposition(binds).map(code::argument)
        }
        Form::Binary(sign, operands) if !COMPARISONS.contains(sign) => {
            operation(sign, operands, names)
        }
        _ => None,
    }
}

fn operation(sign: &str, [left, right]: &[Phrase; 2], names: &[Option<&Phrase>]) -> Option<Term> {
    let is_total = !matches!(sign, "/" | "mod") || matches!(right.form, Form::Int(n) if n != 0);
    is_total.then_some(())?;
    grow(|| Some(code::operation(sign, arithmetic(left, names)?, arithmetic(right, names)?)))
}

fn too_rich(phrase: &Phrase) -> InterfaceError {
    let help = "write arithmetic such as `x * x + 1`, one comparison such as `x mod 2 = 0`, \
                or cases such as `if x = \"a\" then 1 else 0`; divide by constants only";
    InterfaceError::new(phrase.offset, "a listed function cannot be written so".to_owned(), help)
}

#[cfg(test)]
mod tests {
    use crate::{Dialect, Interface};

    fn interface(ty: &str) -> Interface {
        let types = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
                     type point = {x : int; next : point option}";
        let mut interface = Interface::parse(types).unwrap();
        let ty = interface.parse_written(ty).unwrap();
        let mut signature =
            crate::Signature::new("f", vec![("a".into(), ty)], crate::Written::named("int"));
        signature.add_way("f a").unwrap();
        interface.add_signature(signature).unwrap();
        interface
    }

    #[test]
    fn calls_are_written_as_they_were_read() {
        for (ty, call) in [
            ("char * string * unit", r#"f ('\'', "a\"\n\009가", ())"#),
            ("'a tree list", "f [Leaf; Node (Leaf, -1, Leaf)]"),
            ("'a tree", r#"f (Node (Leaf, "a", Leaf))"#),
            ("point", "f {x = -1; next = Some {x = 2; next = None}}"),
            ("int -> int", "f (fun x -> (x + 1) * (-2) - (x - x / 3))"),
            ("bool * int -> int -> bool", "f (fun (_, x) y -> x mod 2 <= y)"),
            ("char -> int -> int list", "f (fun x y -> if (x, y) = ('a', 1) then [1] else [])"),
            ("(string -> bool) option", "f (Some (fun _ -> true))"),
        ] {
            let interface = interface(ty);
            let read = interface.parse_call(call).unwrap();
            assert_eq!(
                Dialect::OCAML.call(&interface, &interface.functions()[0].ways[0], &read),
                call
            );
        }
    }

    #[test]
    fn faults_are_located() {
        let deep = format!("f {}", "[".repeat(100_000));
        for (ty, call, offset, words) in [
            ("int list", "f [1; true]", 6, "not of type `int`"),
            ("int list", "f [1, 2]", 4, "expected `;`"),
            ("int", "g 1", 0, "`f a`"),
            ("int -> int", "f (fun x -> 1 / x)", 12, "constants only"),
            ("string", "f \"open", 2, "never closed"),
            ("int list", &deep, 1002, "nested"),
        ] {
            let error = interface(ty).parse_call(call).unwrap_err();
            assert_eq!(error.offset, offset, "{error:?}");
            assert!(format!("{} {}", error.message, error.help).contains(words), "{error:?}");
        }
    }
}
