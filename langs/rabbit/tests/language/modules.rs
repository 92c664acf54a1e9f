//! Signatures and analyses with parameters.

use plkit_base::Category;

use super::file;

#[test]
fn a_parameters_domain_is_abstract_in_the_body_and_the_arguments_outside() {
    let head = "signature D = sig lattice V set K val one : V val key : K end
        analysis N = ana lattice V = flat /int/ set K = {k, l} val one = (1 : V) val key = l end";
    file(&format!(
        "{head} analysis T(X : D) = ana lattice M = X.K -> X.V  lattice S = X.V + M
            val m = ({{X.key => X.one}} : M)  val s = (X.one : S) + bottom  val all = X.K end
          analysis A = T(N)"
    ))
    .gives(&[
        ("m N.l + 1", "1"),
        ("m[N.k => 2]", "{k => 2, l => 1}"),
        ("s + 2", "top#1"),
        ("all", "{k, l}"),
        ("X.one", "1"),
    ]);
    file(&format!("{head} analysis T(X : D) = ana val two = (2 : X.V) end"))
        .rejects("expected `X.V`", "2");
}

#[test]
fn each_application_runs_afresh_and_shares_its_arguments() {
    file("analysis Base = ana lattice S = power /int/ eqn E (i : int:index, s : S) = s  val n = 1 end
          signature B = sig lattice S = power /int/ eqn E : int:index * S -> S  val n : int end
          analysis Use(X : B) = ana set C = {c} val _ = X.E (0, {X.n}) val n = X.n + 1
            lattice S = X.S eqn E (i : int:index, s : S) = X.E (i, s) end
          analysis Twice(X : B) = Use(Use(X))
          analysis Alias = Twice(Base)
          analysis A = ana val seen = (Base.E@0, Alias.n) end")
    .prints(&["seen = ({1, 2}, 3)"]);
}

#[test]
fn a_signature_may_spell_a_domain_out() {
    file(
        "signature S = sig set C = {r, g} lattice L = flat C
            set V = power C constraint var = {X} rhs = var | c(C) : atomic  query Q : L -> bool end
          analysis T(P : S) = ana
            fun flip P.r = P.g | flip P.g = P.r
            val l = (flip P.r : P.L)  val _ = {P.X <- P.c P.r}  val x = P.X
            query R = v: l. P.Q v
          end
          analysis A = T(ana set C = {g, r} lattice L = flat C val z = (r : L) query Q = v: z. v = g
            set V = power C constraint var = {X} rhs = var | c(C) : atomic end)",
    )
    .prints(&["l = g", "x = {c r}", "R = true"]);
}

#[test]
fn an_argument_must_match() {
    let rejected = |signature: &str, body: &str, cause| {
        let argument = format!("ana {body} end");
        file(&format!(
            "analysis T(X : sig {signature} end) = ana val a = 1 end analysis A = T({argument})"
        ))
        .rejects(cause, &argument);
    };
    rejected("val x : int", "val y = 1", "has no `x`");
    rejected("val x : int", "val x = true", "val x : bool");
    rejected("set S", "lattice S = power {a}", "lattice S");
    rejected("set S : index", "set S = /int/", "not as specified");
    rejected("set S = {a, b}", "set S = {a}", "set S = {a}");
    rejected("eqn E : int:index -> power int", "eqn E i = {i + 1}", "eqn E : int -> power int");
    rejected("eqn E : int -> power int", "fun E i = {i + 1}", "val E");
}

#[test]
fn analyses_are_printed_as_signatures() {
    let source = "analysis A = ana set Lab = {1 ... 3} set C = {r, g} lattice N = flat C
        lattice State = /string/ -> N * power C  set D = C  lattice I = flat /int/  fun f (x : N, h) = h x + 1
        eqn E (l : Lab:index, s : State) = s  query Q = s: E. true end";
    let expected = "analysis A : sig
  set Lab = /int/
  set C = {r, g}
  lattice N = flat C
  lattice State = /string/ -> N * power C
  set D = C
  lattice I = flat /int/
  val f : N * (N -> int) -> int
  eqn E : int:index * State -> State
  query Q : State -> bool
end
";
    assert_eq!(file(source).analyser().ok().unwrap().signatures(), expected);
}

#[test]
fn templates_that_double_reach_a_limit() {
    let mut source =
        "signature S = sig val n : int end analysis T0(X : S) = ana val n = 1 end".to_owned();
    for n in 1..30 {
        source += &format!("\nanalysis T{n}(X : S) = T{0}(T{0}(X))", n - 1);
    }
    let Err(rejection) = file(&source).analyser() else { panic!("it was accepted") };
    assert_eq!(rejection.diagnostic.category, Category::Limit);
}
