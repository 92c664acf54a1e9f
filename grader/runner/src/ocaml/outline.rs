//! Reads the outline of an OCaml file: what binds each name, and who uses it.
//!
//! The tree is that of `tree-sitter-ocaml`, whose `node-types.json` lists the kinds of node. A kind
//! that is not named here binds nothing, so only its children are read.

use plkit_base::grow;
use tree_sitter::{Node, Parser};

use super::source::Source;
use crate::rules::{Deed, Module, Outline, Outliner};

/// The primitives that change a value in place, by a part of their names.
const MUTATING: [&str; 3] = ["set", "%incr", "%decr"];

pub(crate) fn outline(text: &str) -> Outline {
    // This text is without the toplevel's directives, and has the same lines.
    let text = Source::new(text).render().text;
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_ocaml::LANGUAGE_OCAML.into()).expect("the versions agree");
    let Some(tree) = parser.parse(&text, None) else { return Outline::default() };
    let mut reader = Reader { text: &text, outliner: Outliner::default(), functors: Vec::new() };
    reader.all(tree.root_node());
    reader.outliner.finish()
}

struct Reader<'a> {
    text: &'a str,
    outliner: Outliner,
    /// The parameters and the body of each functor, which are read where it is applied.
    functors: Vec<(Vec<Node<'a>>, Node<'a>)>,
}

fn children(node: Node<'_>) -> Vec<Node<'_>> {
    let is_code = |child: &Node| !child.is_extra() || child.is_error();
    node.named_children(&mut node.walk()).filter(is_code).collect()
}

fn children_of_kind<'a>(node: Node<'a>, kind: &str) -> Vec<Node<'a>> {
    children(node).into_iter().filter(|child| child.kind() == kind).collect()
}

fn has_keyword(node: Node, keyword: &str) -> bool {
    node.children(&mut node.walk()).any(|child| child.kind() == keyword)
}

fn line(node: Node) -> usize {
    node.start_position().row + 1
}

impl<'a> Reader<'a> {
    fn text(&self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    /// The words of a path, such as `List`, `rev`. An operator loses its parentheses.
    fn words(&self, node: Node<'a>) -> Vec<&'a str> {
        let (mut words, mut waiting) = (Vec::new(), vec![node]);
        while let Some(next) = waiting.pop() {
            match children(next) {
                parts if parts.is_empty() => words.push(self.text(next)),
                parts => waiting.extend(parts.into_iter().rev()),
            }
        }
        words
    }

    fn mention(&mut self, path: Node<'a>) {
        if let Some((name, modules)) = self.words(path).split_last() {
            self.outliner.mention(modules, name, line(path));
        }
    }

    fn all(&mut self, node: Node<'a>) {
        children(node).into_iter().for_each(|child| self.read(child));
    }

    fn field(&mut self, node: Node<'a>, name: &str) {
        node.child_by_field_name(name).into_iter().for_each(|child| self.read(child));
    }

    /// Reads a node. What it binds stays bound only if it is an item of a structure.
    fn read(&mut self, node: Node<'a>) {
        grow(|| match node.kind() {
            "value_definition" => self.values(node),
            "module_definition" => self.modules(node),
            "external" | "class_binding" | "expression_item" => self.other_definition(node),
            kind @ ("open_module" | "include_module") => {
                let module = self.module(node.child_by_field_name("module"));
                self.outliner.open(module, kind == "include_module");
            }
            "class_definition" | "ERROR" => self.all(node),
            _ => {
                let mark = self.outliner.mark();
                self.expression(node);
                self.outliner.leave(mark);
            }
        });
    }

    fn expression(&mut self, node: Node<'a>) {
        match node.kind() {
            "attribute" | "item_attribute" | "floating_attribute" => {}
            "value_path" | "indexing_operator_path" | "class_path" => self.mention(node),
            kind if kind.ends_with("_operator") => self.mention(node),
            // `~f` and `{f}` stand for `~f:f` and `{f = f}`.
            "labeled_argument" | "field_expression" if self.is_punned(node) => {
                let name = children(node).first().and_then(|&label| self.words(label).pop());
                self.outliner.mention(&[], name.unwrap_or_default(), line(node));
            }
            "local_open_expression" => {
                let module = self.module(children(node).first().copied());
                self.outliner.open(module, false);
                self.field(node, "expression");
            }
            "package_expression" => {
                let module = self.module(node.child_by_field_name("module"));
                self.outliner.pack(module);
            }
            "match_case" => {
                self.bind_variables(node.child_by_field_name("pattern"));
                children(node).into_iter().skip(1).for_each(|child| self.read(child));
            }
            "fun_expression" | "class_function" => self.function(node),
            "for_expression" => {
                self.outliner.note(Deed::Loop, line(node));
                ["from", "to"].into_iter().for_each(|bound| self.field(node, bound));
                self.bind_variables(node.child_by_field_name("name"));
                children_of_kind(node, "do_clause").into_iter().for_each(|body| self.read(body));
            }
            kind @ ("while_expression" | "set_expression") => {
                let deed = if kind == "set_expression" { Deed::Mutation } else { Deed::Loop };
                self.outliner.note(deed, line(node));
                self.all(node);
            }
            "object_expression" => self.object(node),
            "method_invocation" => {
                if let [object, method] = children(node)[..]
                    && object.kind() == "value_path"
                {
                    let name = format!("{}#{}", self.text(object), self.text(method));
                    self.outliner.mention(&[], &name, line(node));
                }
                self.all(node);
            }
            _ => self.all(node),
        }
    }

    /// Each method is a definition, with a name such as `self#go`, so that a recursive one shows.
    fn object(&mut self, node: Node<'a>) {
        let itself = self.variables(node.child_by_field_name("self")).pop().unwrap_or_default();
        self.outliner.bind(itself, None);
        let name_of = |member| children(member).first().map_or("", |&name| self.text(name));
        let (methods, others): (Vec<_>, Vec<_>) = (children(node).into_iter())
            .map(|member| (member, name_of(member)))
            .partition(|(member, _)| member.kind() == "method_definition");
        for (_, name) in others.iter().filter(|it| it.0.kind() == "instance_variable_definition") {
            self.outliner.bind(name, None);
        }
        let mut defined = Vec::new();
        for (method, name) in methods {
            let definition = self.outliner.define(name, line(method));
            self.outliner.bind(&format!("{itself}#{name}"), Some(definition));
            self.outliner.evaluate(definition);
            defined.push((method, definition));
        }
        for (method, definition) in defined {
            self.within(definition, |reader| reader.function(method));
        }
        others.into_iter().for_each(|(member, _)| self.read(member));
    }

    fn is_punned(&self, node: Node) -> bool {
        ["expression", "body"].iter().all(|field| node.child_by_field_name(field).is_none())
    }

    /// Binds the parameters of a `let`, a `fun` or a method, and reads its body.
    fn function(&mut self, node: Node<'a>) {
        for parameter in children_of_kind(node, "parameter") {
            self.field(parameter, "default");
            let label = || children(parameter).first().copied();
            self.bind_variables(parameter.child_by_field_name("pattern").or_else(label));
        }
        self.field(node, "body");
    }

    fn bind_variables(&mut self, pattern: Option<Node<'a>>) {
        self.variables(pattern).into_iter().for_each(|name| self.outliner.bind(name, None));
    }

    /// The variables of a pattern. A module that it unpacks is bound on the way.
    fn variables(&mut self, pattern: Option<Node<'a>>) -> Vec<&'a str> {
        let (mut names, mut waiting) = (Vec::new(), Vec::from_iter(pattern));
        while let Some(node) = waiting.pop() {
            match node.kind() {
                "value_name" | "value_pattern" | "parenthesized_operator" | "label_name" => {
                    names.extend(self.words(node).pop());
                }
                "field_pattern" if node.child_by_field_name("pattern").is_none() => {
                    names.extend(children(node).first().and_then(|&path| self.words(path).pop()));
                }
                "package_pattern" => self.outliner.bind_module(self.name(node), Module::UNPACKED),
                _ => waiting.extend(children(node).into_iter().rev()),
            }
        }
        names
    }

    /// `let`, `let rec` or `let*`, with its `and`s.
    fn values(&mut self, node: Node<'a>) {
        let parts = children(node);
        let (bindings, operators): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|part| part.kind() == "let_binding");
        operators.into_iter().for_each(|operator| self.read(operator));
        let mut defined = Vec::new();
        for &binding in &bindings {
            let names = self.variables(binding.child_by_field_name("pattern"));
            let definition = self.outliner.define(names.first().unwrap_or(&""), line(binding));
            let body = binding.child_by_field_name("body").map(|body| body.kind());
            if !matches!(body, Some("fun_expression" | "function_expression"))
                && children_of_kind(binding, "parameter").is_empty()
            {
                self.outliner.evaluate(definition);
            }
            defined.push((definition, names));
        }
        let bind_all = |outliner: &mut Outliner| {
            for (definition, names) in &defined {
                names.iter().for_each(|name| outliner.bind(name, Some(*definition)));
            }
        };
        let is_recursive = has_keyword(node, "rec");
        if is_recursive {
            bind_all(&mut self.outliner);
        }
        for (&binding, (definition, _)) in bindings.iter().zip(&defined) {
            self.within(*definition, |reader| reader.function(binding));
        }
        if !is_recursive {
            bind_all(&mut self.outliner);
        }
    }

    /// An `external`, a class, or an expression that stands at top level.
    fn other_definition(&mut self, node: Node<'a>) {
        let names = ["value_name", "parenthesized_operator", "class_name"];
        let name = children(node).into_iter().find(|child| names.contains(&child.kind()));
        let name = name.and_then(|name| self.words(name).pop()).unwrap_or_default();
        let definition = self.outliner.define(name, line(node));
        self.within(definition, |reader| match node.kind() {
            "class_binding" => reader.function(node),
            "external" => {
                let primitive = reader.text(node).rsplit('=').next().unwrap_or_default();
                if MUTATING.iter().any(|part| primitive.contains(part)) {
                    reader.outliner.note(Deed::Mutation, line(node));
                }
            }
            _ => reader.all(node),
        });
        match name {
            "" => self.outliner.evaluate(definition),
            _ => self.outliner.bind(name, Some(definition)),
        }
    }

    fn within(&mut self, definition: usize, read: impl FnOnce(&mut Self)) {
        let (mark, outer) = (self.outliner.mark(), self.outliner.current.replace(definition));
        read(self);
        self.outliner.leave(mark);
        self.outliner.current = outer;
    }

    /// The name of the module that a binding, a parameter or a pattern makes.
    fn name(&self, node: Node<'a>) -> &'a str {
        children_of_kind(node, "module_name").first().map_or("", |&name| self.text(name))
    }

    /// `module` or `module rec`, with its `and`s.
    fn modules(&mut self, node: Node<'a>) {
        let bindings = children_of_kind(node, "module_binding");
        let mut announced = Vec::new();
        for &binding in bindings.iter().filter(|_| has_keyword(node, "rec")) {
            announced.push(self.outliner.announce_module(self.name(binding)));
        }
        let modules: Vec<Module> = bindings.iter().map(|&binding| self.functor(binding)).collect();
        for (placeholder, module) in announced.into_iter().zip(&modules) {
            self.outliner.settle(placeholder, module.clone());
        }
        for (&binding, module) in bindings.iter().zip(modules) {
            self.outliner.bind_module(self.name(binding), module);
        }
    }

    /// The body of a binding or a `functor`, which is a functor if there are parameters.
    fn functor(&mut self, node: Node<'a>) -> Module {
        let Some(body) = node.child_by_field_name("body") else { return Module::Unknown };
        self.abstracted(children_of_kind(node, "module_parameter"), body)
    }

    fn abstracted(&mut self, parameters: Vec<Node<'a>>, body: Node<'a>) -> Module {
        if parameters.is_empty() {
            return self.module(Some(body));
        }
        self.functors.push((parameters, body));
        self.outliner.functor(self.functors.len() - 1)
    }

    fn module(&mut self, node: Option<Node<'a>>) -> Module {
        let Some(node) = node else { return Module::Unknown };
        grow(|| match node.kind() {
            "module_path" | "extended_module_path" => self.outliner.module(&self.words(node)),
            "structure" => {
                let mark = self.outliner.mark();
                self.all(node);
                self.outliner.leave_module(mark)
            }
            "functor" => self.functor(node),
            "module_application" => {
                let functor = self.module(node.child_by_field_name("functor"));
                let argument = self.module(node.child_by_field_name("argument"));
                let Some((index, outer)) = self.outliner.enter_functor(&functor) else {
                    return functor;
                };
                let (parameters, body) = self.functors[index].clone();
                self.outliner.bind_module(self.name(parameters[0]), argument);
                let result = self.abstracted(parameters[1..].to_vec(), body);
                self.outliner.leave_functor(outer);
                result
            }
            "packed_module" => {
                self.field(node, "value");
                Module::UNPACKED
            }
            _ => self.module(children(node).first().copied()),
        })
    }
}
