//! The nML code that we add to a submission.
//!
//! Before it comes a structure with `support.n` and a *mirror* of each variant of the interface,
//! for where the submission's type is more general. After it comes one function for each call.

use std::collections::BTreeSet;

use plkit_base::{Name, Source, join};
use plkit_nml::Session;
use plkit_term::{Constructor, Definition, Function, Guise, Interface, Shape, Type, Way};

/// The structure that comes before the submission.
pub(super) const SUPPORT: &str = "Plkit_support";
/// The function that [`Glue::entry`] declares.
pub(super) const ENTRY: &str = "plkit_entry";

pub(super) struct Glue<'a> {
    pub(super) interface: &'a Interface,
    /// The variants that the functions use, in groups that refer only to themselves and earlier ones.
    groups: Vec<Vec<Name>>,
}

fn variables(stem: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{stem}_{index}")).collect()
}

/// Adds the declared types that occur in a type, at any depth.
fn collect(interface: &Interface, ty: &Type, found: &mut BTreeSet<Name>) {
    match interface.shape(ty) {
        Shape::Tuple(parts) => parts.iter().for_each(|part| collect(interface, part, found)),
        Shape::List(element) => collect(interface, element, found),
        Shape::Variant(name, constructors) if found.insert(name) => {
            let parts = constructors.iter().flat_map(|constructor| &constructor.arguments);
            parts.for_each(|part| collect(interface, part, found));
        }
        _ => {}
    }
}

fn occurring<'t>(
    interface: &Interface,
    types: impl IntoIterator<Item = &'t Type>,
) -> BTreeSet<Name> {
    let mut found = BTreeSet::new();
    types.into_iter().for_each(|ty| collect(interface, ty, &mut found));
    found
}

impl<'a> Glue<'a> {
    pub(super) fn new(interface: &'a Interface) -> Glue<'a> {
        let used = interface.functions().iter().flat_map(|function| {
            function.parameters.iter().map(|(_, ty)| ty).chain([&function.result])
        });
        // Types refer to each other just if the same types occur in them.
        let mut variants: Vec<_> = occurring(interface, used)
            .into_iter()
            .filter(|&name| interface.guise(&Type::Named(name)).is_none())
            .map(|name| (occurring(interface, [&Type::Named(name)]), name))
            .collect();
        variants.sort_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0)));
        let groups = variants.chunk_by(|a, b| a.0 == b.0);
        Glue { interface, groups: groups.map(|it| it.iter().map(|it| it.1).collect()).collect() }
    }

    /// The constructors whose arguments the grader looks at.
    pub(super) fn readable(&self) -> impl Iterator<Item = Name> {
        let all = self.interface.declarations().iter().flat_map(|it| match &it.definition {
            Definition::Variant(constructors) => &constructors[..],
            Definition::Alias(_) => &[],
        });
        let open = all.filter(|it| it.arguments != [Type::Opaque]);
        open.map(|constructor| self.interface.spelling(constructor.name))
    }

    /// The code that comes before the submission.
    pub(super) fn support(&self) -> String {
        let mut text =
            format!("structure {SUPPORT} = struct\n{}\nend\n", include_str!("support.n"));
        for (index, group) in self.groups.iter().enumerate() {
            let declare = |&name: &Name| {
                let ty = Type::Named(name);
                let cases = self.constructors(&ty).iter().map(|constructor| {
                    let name = self.interface.spelling(constructor.name);
                    match &constructor.arguments[..] {
                        [] => name.to_string(),
                        parts => format!("{name} of {}", self.product(parts, index, &[])),
                    }
                });
                format!("{} = {}", self.mirror(&ty, index, &[]), join(cases, " | "))
            };
            let types = join(group.iter().map(declare), " and ");
            text += &format!("structure Plkit_{index} = struct type {types} end\n");
        }
        text
    }

    fn constructors<'t>(&'t self, ty: &'t Type) -> &'t [Constructor] {
        if let Shape::Variant(_, constructors) = self.interface.shape(ty) {
            constructors
        } else {
            &[]
        }
    }

    /// The group of a variant, and its place there.
    fn place(&self, name: Name) -> (usize, usize) {
        let within = |(group, names): (usize, &Vec<Name>)| {
            Some((group, names.iter().position(|it| *it == name)?))
        };
        self.groups.iter().enumerate().find_map(within).unwrap_or_default()
    }

    /// Our own version of a type, as a type of the session.
    pub(super) fn mirror_in(&self, session: &mut Session, ty: &Type) -> Option<plkit_nml::Type> {
        let text = format!("fun plkit_mirror (_ : {}) = ()", self.mirror(ty, usize::MAX, &[]));
        session.load_phrase(Source::new("<grader>", text)).ok()?;
        let function = session.callable("plkit_mirror")?.ty();
        match session.shape(function) {
            plkit_nml::Shape::Function(parameter, _) => Some(parameter),
            _ => None,
        }
    }

    /// Our own version of a type, as it is written in the structure of `group`, within `records`.
    fn mirror(&self, ty: &Type, group: usize, records: &[Name]) -> String {
        let inner = |ty| self.mirror(ty, group, records);
        match (self.interface.guise(ty), self.interface.shape(ty)) {
            (Some(Guise::Char), _) => "char".to_owned(),
            (Some(Guise::Option(content)), _) => format!("{} {SUPPORT}.maybe", inner(content)),
            (Some(Guise::Function { parameters, result }), _) => {
                let key = self.product(parameters, group, records);
                format!("({key}, {}) {SUPPORT}.function", inner(result))
            }
            // nML has no record that holds itself, except through a variant.
            (Some(Guise::Record(fields)), Shape::Variant(name, _)) if !records.contains(&name) => {
                let records = [records, &[name]].concat();
                let field = |(label, ty): &(Name, Type)| {
                    format!("{label}: {}", self.mirror(ty, group, &records))
                };
                format!("{{{}}}", join(fields.iter().map(field), ", "))
            }
            (None, Shape::Variant(name, _)) => match self.place(name) {
                (own, index) if own == group => format!("t{index}"),
                (other, index) => format!("Plkit_{other}.t{index}"),
            },
            (_, Shape::Bool) => "bool".to_owned(),
            (_, Shape::Str) => "string".to_owned(),
            (_, Shape::List(element)) => format!("{} list", inner(element)),
            (_, Shape::Tuple([])) => "unit".to_owned(),
            (_, Shape::Tuple(parts)) => self.product(parts, group, records),
            _ => "int".to_owned(),
        }
    }

    fn product(&self, parts: &[Type], group: usize, records: &[Name]) -> String {
        format!("({})", join(parts.iter().map(|part| self.mirror(part, group, records)), " * "))
    }

    /// Declares [`ENTRY`], which takes a call's arguments and then `()`, and calls in this way.
    pub(super) fn entry(&self, function: &Function, way: &Way) -> String {
        let names = variables("plkit", function.parameters.len());
        let arguments = self.revived(&names, function.parameters.iter().map(|(_, ty)| ty), &[]);
        format!("fun {ENTRY} {} () = {}", names.join(" "), way.expression.spell(&arguments, "[]"))
    }

    /// These variables, with each table or formula in them made a function.
    fn revived<'t>(
        &self,
        names: &[String],
        types: impl IntoIterator<Item = &'t Type>,
        within: &[Name],
    ) -> Vec<String> {
        let is_function = |&name: &Name| {
            matches!(self.interface.guise(&Type::Named(name)), Some(Guise::Function { .. }))
        };
        let revive = |(name, ty): (&String, &Type)| match occurring(self.interface, [ty])
            .iter()
            .any(is_function)
        {
            true => format!("({} {name})", self.reviver(ty, within)),
            false => name.clone(),
        };
        names.iter().zip(types).map(revive).collect()
    }

    /// The function that does so to a value of this type, inside those for the types `within`.
    fn reviver(&self, ty: &Type, within: &[Name]) -> String {
        let parts = |types: &[Type], within: &[Name]| {
            let names = variables("part", types.len());
            (names.join(", "), self.revived(&names, types, within).join(", "))
        };
        match (self.interface.guise(ty), self.interface.shape(ty)) {
            (Some(Guise::Function { parameters, result }), _) => self.applier(parameters, result),
            (Some(Guise::Option(content)), _) => {
                format!("({SUPPORT}.map_option {})", self.reviver(content, within))
            }
            (_, Shape::List(element)) => {
                format!("({SUPPORT}.map {})", self.reviver(element, within))
            }
            (_, Shape::Tuple(types)) => {
                let (pattern, value) = parts(types, within);
                format!("(fn ({pattern}) => ({value}))")
            }
            (guise, Shape::Variant(name, constructors)) => {
                if let Some(depth) = within.iter().position(|it| *it == name) {
                    return format!("revive_{depth}");
                }
                let (own, within) =
                    (format!("revive_{}", within.len()), [within, &[name]].concat());
                let clause = |constructor: &Constructor| {
                    let (pattern, value) = match guise {
                        Some(Guise::Record(fields)) => self.record_clause(fields, &within),
                        _ => {
                            let (group, name) =
                                (self.place(name).0, self.interface.spelling(constructor.name));
                            match parts(&constructor.arguments, &within) {
                                (pattern, _) if pattern.is_empty() => {
                                    (format!("Plkit_{group}.{name}"), name.to_string())
                                }
                                (pattern, value) => (
                                    format!("Plkit_{group}.{name} ({pattern})"),
                                    format!("{name} ({value})"),
                                ),
                            }
                        }
                    };
                    format!("{own} ({pattern}) = {value}")
                };
                format!("(let fun {} in {own} end)", join(constructors.iter().map(clause), " | "))
            }
            _ => "(fn same => same)".to_owned(),
        }
    }

    fn record_clause(&self, fields: &[(Name, Type)], within: &[Name]) -> (String, String) {
        let names = variables("part", fields.len());
        let record = |values: &[String]| {
            let fields =
                fields.iter().zip(values).map(|((label, _), it)| format!("{label} = {it}"));
            format!("{{{}}}", join(fields, ", "))
        };
        (record(&names), record(&self.revived(&names, fields.iter().map(|(_, ty)| ty), within)))
    }

    /// The function from a table or formula to the curried function that it stands for.
    fn applier(&self, parameters: &[Type], result: &Type) -> String {
        let names = variables("x", parameters.len());
        let patterns =
            names.iter().zip(parameters).map(|(name, ty)| match self.interface.shape(ty) {
                Shape::Tuple(parts) => {
                    format!("({name} as ({}))", variables(name, parts.len()).join(", "))
                }
                _ => name.clone(),
            });
        let integers =
            self.interface.integer_places(parameters).into_iter().map(|place| match place {
                (parameter, Some(part)) => format!("x_{parameter}_{part}"),
                (parameter, None) => format!("x_{parameter}"),
            });
        let reading = match self.interface.shape(result) {
            Shape::Int => "as_int",
            Shape::Bool => "as_bool",
            _ => "as_other",
        };
        let (patterns, key, integers) =
            (join(patterns, " "), names.join(", "), join(integers, ", "));
        format!("(fn f {patterns} => {SUPPORT}.apply f ({key}) [{integers}] {SUPPORT}.{reading})")
    }
}
