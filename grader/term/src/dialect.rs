//! Writes values, calls and types as source, in OCaml or in nML.

use plkit_base::{grow, join};

use crate::code::{self, Code};
use crate::{
    Body, Call, Expression, Guise, Interface, Shape, Term, Type, Way, Written, WrittenType,
};

/// The function by which a way of calling gives a list of integers as standard input.
const FEEDING: &str = "Plkit.feeding";

/// The few signs in which the dialects of ML differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    separator: &'static str,
    lambda: &'static str,
    arrow: &'static str,
    remainder: &'static str,
}

impl Dialect {
    /// OCaml, which is also how assignments and reports write values.
    pub const OCAML: Dialect =
        Dialect { separator: "; ", lambda: "fun", arrow: "->", remainder: "mod" };
    /// nML.
    pub const NML: Dialect = Dialect { separator: ", ", lambda: "fn", arrow: "=>", remainder: "%" };

    /// A call, made in the given way.
    pub fn call(self, interface: &Interface, way: &Way, call: &Call) -> String {
        match self.fed_call(interface, way, call) {
            (call, input) if input.is_empty() => call,
            (call, input) => format!("{call} (* with the input [{}] *)", input.join("; ")),
        }
    }

    /// The same without the function that feeds it its standard input, and the integers of that input.
    pub(crate) fn fed_call(
        self,
        interface: &Interface,
        way: &Way,
        call: &Call,
    ) -> (String, Vec<String>) {
        let parameters = interface.function(call.function).map_or(&[][..], |(_, f)| &f.parameters);
        let typed = || call.arguments.iter().zip(parameters);
        let loose: Vec<_> =
            typed().map(|(term, (_, ty))| self.value(interface, term, ty)).collect();
        let tight: Vec<_> =
            typed().map(|(term, (_, ty))| self.argument(interface, term, ty)).collect();
        let spell = |expression: &Expression| expression.spell_with(&loose, &tight, "[]");
        match &way.expression {
            Expression::Apply(parts)
                if parts.len() > 3 && parts[0] == Expression::Own(FEEDING.into()) =>
            {
                let input = spell(&parts[1]);
                let numbers = input.split(['[', ']', ';', ',', ' ']).filter(|it| !it.is_empty());
                (
                    spell(&Expression::Apply(parts[2..].to_vec())),
                    numbers.map(str::to_owned).collect(),
                )
            }
            expression => (spell(expression), Vec::new()),
        }
    }

    /// A call's argument alone, or the tuple of its arguments.
    pub fn arguments(self, interface: &Interface, call: &Call) -> String {
        let parameters = interface.function(call.function).map_or(&[][..], |(_, f)| &f.parameters);
        let types: Vec<Type> = parameters.iter().map(|(_, ty)| ty.clone()).collect();
        match (&call.arguments[..], &types[..]) {
            ([only], [ty]) => self.value(interface, only, ty),
            (several, _) => format!("({})", self.values(interface, several, &types).join(", ")),
        }
    }

    /// A value, in parentheses if it needs them to be an argument.
    pub fn argument(self, interface: &Interface, term: &Term, ty: &Type) -> String {
        let text = self.value(interface, term, ty);
        let is_compound = match term {
            Term::Ctor(_, parts) => {
                !parts.is_empty()
                    && interface.guise(ty).is_none_or(|g| matches!(g, Guise::Option(_)))
            }
            _ => matches!(term, Term::Int(..0)),
        };
        if is_compound { format!("({text})") } else { text }
    }

    /// A value of a type. A function is always in parentheses.
    pub fn value(self, interface: &Interface, term: &Term, ty: &Type) -> String {
        let types: &[Type] = match (term, interface.shape(ty)) {
            (_, Shape::Tuple(types)) => types,
            (_, Shape::List(element)) => std::slice::from_ref(element),
            (Term::Ctor(name, _), Shape::Variant(_, cases)) => {
                cases.iter().find(|case| case.name == *name).map_or(&[], |case| &case.arguments)
            }
            _ => &[],
        };
        let all = |terms| self.values(interface, terms, types);
        grow(|| match (term, interface.guise(ty)) {
            (_, Some(Guise::Function { parameters, result })) => {
                format!("({})", self.function(interface, term, parameters, result))
            }
            (Term::Int(number), _) => number.to_string(),
            (Term::Bool(truth), _) => truth.to_string(),
            (Term::Str(text), Some(Guise::Char)) => quoted(text, '\''),
            (Term::Str(text), _) => quoted(text, '"'),
            (Term::Tuple(parts), _) => format!("({})", all(parts).join(", ")),
            (Term::List(elements), _) => format!("[{}]", all(elements).join(self.separator)),
            (Term::Ctor(_, parts), Some(Guise::Record(fields))) => {
                let fields = fields
                    .iter()
                    .zip(all(parts))
                    .map(|((name, _), text)| format!("{name} = {text}"));
                format!("{{{}}}", join(fields, self.separator))
            }
            (Term::Ctor(name, parts), _) => {
                let name = interface.spelling(*name);
                match &parts[..] {
                    [] => name.to_string(),
                    [only] => {
                        let ty = types.first().unwrap_or(&Type::Opaque);
                        format!("{name} {}", self.argument(interface, only, ty))
                    }
                    several => format!("{name} ({})", all(several).join(", ")),
                }
            }
            (Term::Opaque, _) => "_".to_owned(),
        })
    }

    /// The last type serves for all further terms, as in a list.
    fn values(self, interface: &Interface, terms: &[Term], types: &[Type]) -> Vec<String> {
        let ty = |index: usize| types.get(index).or(types.last()).unwrap_or(&Type::Opaque);
        terms
            .iter()
            .enumerate()
            .map(|(index, term)| self.value(interface, term, ty(index)))
            .collect()
    }

    fn function(
        self,
        interface: &Interface,
        term: &Term,
        parameters: &[Type],
        result: &Type,
    ) -> String {
        let (patterns, body) = match Code::of(term) {
            Some(Code::Table([], otherwise)) => {
                (vec!["_".to_owned(); parameters.len()], self.value(interface, otherwise, result))
            }
            Some(Code::Table(rows, otherwise)) => {
                let names: Vec<String> = (0..parameters.len()).map(variable).collect();
                let subject =
                    if names.len() == 1 { variable(0) } else { format!("({})", names.join(", ")) };
                let types = [code::key_type(parameters), result.clone()];
                let tests = rows.iter().filter_map(|row| {
                    let Term::Tuple(pair) = row else { return None };
                    Some(format!(
                        "if {subject} = {} else ",
                        self.values(interface, pair, &types).join(" then ")
                    ))
                });
                (names, join(tests, "") + &self.value(interface, otherwise, result))
            }
            _ => (formula_patterns(interface, parameters), self.formula(term, 0)),
        };
        format!("{} {} {} {body}", self.lambda, patterns.join(" "), self.arrow)
    }

    /// An expression, in parentheses if its operator binds less tightly than `context`.
    fn formula(self, term: &Term, context: u8) -> String {
        match Code::of(term) {
            Some(Code::Formula(expression)) => self.formula(expression, context),
            Some(Code::Number(number @ ..0)) if context > 1 => format!("({number})"),
            Some(Code::Number(number)) => number.to_string(),
            Some(Code::Argument(place)) => variable(place),
            Some(Code::Operation(operator, left, right)) => {
                let level = match operator {
                    "*" | "/" | "mod" => 3,
                    "+" | "-" => 2,
                    _ => 0,
                };
                let sign = if operator == "mod" { self.remainder } else { operator };
                let (left, right) = (self.formula(left, level), self.formula(right, level + 1));
                let text = format!("{left} {sign} {right}");
                if level < context { format!("({text})") } else { text }
            }
            Some(Code::Table(..)) | None => "_".to_owned(),
        }
    }

    /// A top-level function, which may follow any other item. The body gets lines of its own.
    pub fn definition(self, name: &str, parameters: &[String], body: &str) -> String {
        let keyword = if self == Dialect::NML { "fun" } else { ";; let" };
        format!("\n{keyword} {name} {} = (\n{body}\n)\n", parameters.join(" "))
    }

    /// A type.
    pub fn ty(self, ty: &Written) -> String {
        match ty {
            Written::Variable(name) => name.to_string(),
            Written::Applied(name, arguments) => match &arguments[..] {
                [] => name.to_string(),
                [only] => format!("{} {name}", self.factor(only)),
                several => format!("({}) {name}", join(several.iter().map(|ty| self.ty(ty)), ", ")),
            },
            Written::Tuple(parts) if parts.is_empty() => "unit".to_owned(),
            Written::Tuple(parts) => self.product(parts),
            Written::Function(from, to) if matches!(**from, Written::Function(..)) => {
                format!("({}) -> {}", self.ty(from), self.ty(to))
            }
            Written::Function(from, to) => format!("{} -> {}", self.ty(from), self.ty(to)),
            Written::Opaque => "_".to_owned(),
        }
    }

    fn product(self, parts: &[Written]) -> String {
        join(parts.iter().map(|part| self.factor(part)), " * ")
    }

    fn factor(self, ty: &Written) -> String {
        match ty {
            Written::Tuple(parts) if !parts.is_empty() => format!("({})", self.ty(ty)),
            Written::Function(..) => format!("({})", self.ty(ty)),
            _ => self.ty(ty),
        }
    }

    /// The interface's types as one recursive declaration, with the submissions' constructors.
    pub fn declarations(self, interface: &Interface) -> String {
        let each = interface.written_types().iter().enumerate().map(|(index, declared)| {
            let keyword = if index == 0 { "type" } else { "and" };
            format!("{keyword} {}\n", self.declaration(interface, declared))
        });
        join(each, "")
    }

    fn declaration(self, interface: &Interface, declared: &WrittenType) -> String {
        let variables = declared.parameters.iter().copied().map(Written::Variable).collect();
        let head = self.ty(&Written::Applied(declared.name, variables));
        match &declared.body {
            Body::Alias(target) => format!("{head} = {}", self.ty(target)),
            Body::Record(fields) => {
                let fields = fields.iter().map(|(name, ty)| format!("{name} : {}", self.ty(ty)));
                format!("{head} = {{{}}}", join(fields, self.separator))
            }
            Body::Variant(cases) => {
                let cases = cases.iter().map(|(name, parts)| match interface.spelling(*name) {
                    name if parts.is_empty() => name.to_string(),
                    name => format!("{name} of {}", self.product(parts)),
                });
                // In nML no bar stands before the first constructor.
                let first = if self == Dialect::NML { " " } else { "|" };
                format!("{head} =\n  {first} {}", join(cases, "\n  | "))
            }
        }
    }
}

impl Expression {
    /// The call in ML, with these texts for its parameters and for `[]`.
    pub fn spell(&self, arguments: &[String], empty_list: &str) -> String {
        self.spell_with(arguments, arguments, empty_list)
    }

    /// The `tight` texts serve where an argument stands on its own, the `loose` ones in a tuple.
    fn spell_with(&self, loose: &[String], tight: &[String], empty_list: &str) -> String {
        let write = |part: &Expression| part.spell_with(loose, tight, empty_list);
        match self {
            Expression::Parameter(index) => loose.get(*index).cloned().unwrap_or_default(),
            Expression::Own(name) => name.to_string(),
            Expression::EmptyList => empty_list.to_owned(),
            Expression::Tuple(parts) => format!("({})", join(parts.iter().map(write), ", ")),
            Expression::Apply(parts) => {
                let operand = |part: &Expression| match part {
                    Expression::Parameter(index) => tight.get(*index).cloned().unwrap_or_default(),
                    Expression::Apply(_) => format!("({})", write(part)),
                    _ => write(part),
                };
                join(parts.iter().map(operand), " ")
            }
        }
    }
}

/// A pattern for each parameter, which names the integers in it and nothing else.
fn formula_patterns(interface: &Interface, parameters: &[Type]) -> Vec<String> {
    let places = interface.integer_places(parameters);
    let name = |place| places.iter().position(|&known| known == place).map_or("_".into(), variable);
    let pattern = |(index, ty)| match interface.shape(ty) {
        Shape::Tuple(parts) => {
            format!("({})", join((0..parts.len()).map(|part| name((index, Some(part)))), ", "))
        }
        _ => name((index, None)),
    };
    parameters.iter().enumerate().map(pattern).collect()
}

fn variable(index: usize) -> String {
    ["x", "y", "z"].get(index).map_or_else(|| format!("x{index}"), |&name| name.to_owned())
}

fn quoted(text: &str, quote: char) -> String {
    let escape = |c: char| match c {
        _ if c == quote || c == '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if c.is_control() => join(c.to_string().bytes().map(|byte| format!("\\{byte:03}")), ""),
        _ => c.to_string(),
    };
    format!("{quote}{}{quote}", join(text.chars().map(escape), ""))
}
