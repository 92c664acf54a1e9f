//! What the functions of a Rust file use, in the words of source rules.
//!
//! Types are unknown here, so a method is the library's unless the file has one of its name. The
//! iterator's `fold` is `fold_left`; `rfold`, and `fold` after `rev`, are `fold_right`.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Block, Expr, ExprMethodCall, Token};

use super::definitions::{Definitions, Kind};
use super::syntax::{is_sign, with_file};
use crate::rules::{Deed, Outline, Outliner};

/// The library's methods and functions that change a value in place.
const MUTATORS: &str = "push push_str push_back push_front pop pop_back pop_front insert remove \
    swap swap_remove extend extend_from_slice append clear truncate retain drain dedup reverse \
    sort sort_by sort_by_key sort_unstable rotate_left rotate_right set borrow_mut";

pub(crate) fn outline(text: &str) -> Outline {
    let read = |file: &syn::File, _| {
        let mut outliner = Outliner::default();
        let definitions = Definitions::of(file, &mut outliner);
        let mut reader = Reader { outliner, definitions, variables: Vec::new() };
        reader.visit_file(file);
        reader.outliner.finish()
    };
    with_file(text, read).unwrap_or_default()
}

struct Reader {
    outliner: Outliner,
    definitions: Definitions,
    /// The local variables that are in scope.
    variables: Vec<String>,
}

fn line(span: Span) -> usize {
    span.start().line
}

impl Reader {
    /// Reads the body of the function, constant or macro with this name.
    fn within(&mut self, name: &Ident, read: impl FnOnce(&mut Reader)) {
        let inner = self.definitions.at(name).or(self.outliner.current);
        let outer = std::mem::replace(&mut self.outliner.current, inner);
        let variables = std::mem::take(&mut self.variables);
        read(self);
        (self.outliner.current, self.variables) = (outer, variables);
    }

    fn scoped(&mut self, read: impl FnOnce(&mut Reader)) {
        let mark = self.variables.len();
        read(self);
        self.variables.truncate(mark);
    }

    /// Notes the use of the file's own definition, and says whether there is one.
    fn own(&mut self, kind: Kind, owner: Option<&Ident>, name: &Ident) -> bool {
        let found = self.definitions.find(kind, owner, name, self.outliner.current);
        for &definition in &found {
            self.outliner.note(Deed::Own(name.to_string(), Some(definition)), line(name.span()));
        }
        !found.is_empty()
    }

    fn library(&mut self, name: &Ident, is_reversed: bool) {
        let (line, name) = (line(name.span()), name.to_string());
        if MUTATORS.split_whitespace().any(|mutator| mutator == name) {
            self.outliner.note(Deed::Mutation, line);
        }
        let names = match name.as_str() {
            "fold" | "try_fold" if is_reversed => vec!["fold_left", "fold_right"],
            "fold" | "try_fold" | "reduce" => vec!["fold_left"],
            "rfold" | "try_rfold" => vec!["fold_right"],
            other => vec![other],
        };
        for name in names {
            self.outliner.note(Deed::Library(format!("Iterator.{name}")), line);
        }
    }

    /// Reads the tokens of a macro: as code if they are that, and otherwise word by word.
    fn tokens(&mut self, tokens: TokenStream) {
        if let Ok(list) = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone()) {
            return list.iter().for_each(|expr| self.visit_expr(expr));
        }
        if let Ok(statements) = Block::parse_within.parse2(tokens.clone()) {
            return self.scoped(|reader| statements.iter().for_each(|it| reader.visit_stmt(it)));
        }
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.tokens(group.stream()),
                TokenTree::Ident(word) if ["for", "while", "loop"].iter().any(|it| word == it) => {
                    self.outliner.note(Deed::Loop, line(word.span()));
                }
                TokenTree::Ident(word) if !self.variables.contains(&word.to_string()) => {
                    _ = self.own(Kind::Function, None, &word) || self.own(Kind::Macro, None, &word);
                }
                _ => {}
            }
        }
    }
}

/// The body of a macro as plain code: `$x` becomes a variable, and `$(...),*` happens once.
fn instantiated(body: TokenStream) -> TokenStream {
    let (mut code, mut tokens) = (Vec::new(), body.into_iter().peekable());
    while let Some(token) = tokens.next() {
        match (is_sign(&token, '$').then(|| tokens.next()).flatten(), token) {
            (Some(TokenTree::Ident(name)), _) => {
                let variable = format!("argument_{}", name.to_string().trim_start_matches("r#"));
                code.push(Ident::new(&variable, name.span()).into());
            }
            (Some(TokenTree::Group(repeated)), _) => {
                code.extend(instantiated(repeated.stream()));
                tokens.find(|token| "*+?".chars().any(|sign| is_sign(token, sign)));
            }
            (_, TokenTree::Group(group)) => {
                code.push(Group::new(group.delimiter(), instantiated(group.stream())).into());
            }
            (_, other) => code.push(other),
        }
    }
    code.into_iter().collect()
}

/// The calls of methods that lead up to this one, the last first.
fn chain(call: &ExprMethodCall) -> impl Iterator<Item = &ExprMethodCall> {
    let calls = std::iter::successors(Some(call), |call| match &*call.receiver {
        Expr::MethodCall(earlier) => Some(earlier),
        _ => None,
    });
    calls.skip(1)
}

impl Visit<'_> for Reader {
    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        self.within(&item.sig.ident, |reader| visit::visit_item_fn(reader, item));
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        self.within(&item.sig.ident, |reader| visit::visit_impl_item_fn(reader, item));
    }

    fn visit_trait_item_fn(&mut self, item: &syn::TraitItemFn) {
        self.within(&item.sig.ident, |reader| visit::visit_trait_item_fn(reader, item));
    }

    fn visit_item_const(&mut self, item: &syn::ItemConst) {
        self.within(&item.ident, |reader| reader.visit_expr(&item.expr));
    }

    fn visit_item_static(&mut self, item: &syn::ItemStatic) {
        self.within(&item.ident, |reader| reader.visit_expr(&item.expr));
    }

    /// Of each rule `(pattern) => {body};` of a `macro_rules!`, the body is read.
    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        let Some(name) = &item.ident else { return self.visit_macro(&item.mac) };
        let tokens = Vec::from_iter(item.mac.tokens.clone());
        for rule in tokens.split(|token| is_sign(token, ';')) {
            if let Some(TokenTree::Group(body)) = rule.last() {
                self.within(name, |reader| reader.tokens(instantiated(body.stream())));
            }
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let name = call.path.segments.last().map(|segment| &segment.ident);
        // A macro that expands to itself is unrolled by the compiler, which is no recursion.
        if let Some(name) = name.filter(|name| !self.definitions.is(self.outliner.current, name)) {
            self.own(Kind::Macro, None, name);
        }
        self.tokens(call.tokens.clone());
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.variables.push(pattern.ident.to_string());
        visit::visit_pat_ident(self, pattern);
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|value| self.visit_local_init(value));
        self.visit_pat(&local.pat);
    }

    fn visit_expr_let(&mut self, expr: &syn::ExprLet) {
        self.visit_expr(&expr.expr);
        self.visit_pat(&expr.pat);
    }

    fn visit_block(&mut self, block: &Block) {
        self.scoped(|reader| visit::visit_block(reader, block));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scoped(|reader| visit::visit_arm(reader, arm));
    }

    fn visit_expr(&mut self, expr: &Expr) {
        let deed = match expr {
            Expr::ForLoop(it) => Some((Deed::Loop, it.for_token.span)),
            Expr::While(it) => Some((Deed::Loop, it.while_token.span)),
            Expr::Loop(it) => Some((Deed::Loop, it.loop_token.span)),
            Expr::Assign(it) if !matches!(*it.left, Expr::Infer(_)) => {
                Some((Deed::Mutation, it.eq_token.span))
            }
            Expr::Binary(it) => assignment(&it.op).map(|span| (Deed::Mutation, span)),
            _ => None,
        };
        deed.into_iter().for_each(|(deed, span)| self.outliner.note(deed, line(span)));
        match expr {
            // What these bind reaches to the end of the enclosing condition's `if` or `while`.
            Expr::Let(_) | Expr::Binary(_) => visit::visit_expr(self, expr),
            _ => self.scoped(|reader| visit::visit_expr(reader, expr)),
        }
    }

    fn visit_expr_path(&mut self, expr: &syn::ExprPath) {
        let mut words = expr.path.segments.iter().rev().map(|segment| &segment.ident);
        let (Some(name), owner) = (words.next(), words.next()) else { return };
        let is_variable = owner.is_none() && self.variables.contains(&name.to_string());
        if !is_variable && !self.own(Kind::Function, owner, name) {
            self.library(name, false);
        }
    }

    fn visit_expr_method_call(&mut self, call: &ExprMethodCall) {
        let is_on_iterator = chain(call).any(|earlier| earlier.method.to_string().contains("iter"));
        if is_on_iterator || !self.own(Kind::Method, None, &call.method) {
            self.library(&call.method, chain(call).any(|earlier| earlier.method == "rev"));
        }
        visit::visit_expr_method_call(self, call);
    }
}

/// The place of an operator such as `+=`.
fn assignment(operator: &syn::BinOp) -> Option<Span> {
    use syn::BinOp::*;
    use syn::spanned::Spanned;
    let is_arithmetic = matches!(
        operator,
        AddAssign(_) | SubAssign(_) | MulAssign(_) | DivAssign(_) | RemAssign(_)
    );
    let is_bitwise = matches!(
        operator,
        BitXorAssign(_) | BitAndAssign(_) | BitOrAssign(_) | ShlAssign(_) | ShrAssign(_)
    );
    (is_arithmetic || is_bitwise).then(|| operator.span())
}
