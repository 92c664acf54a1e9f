//! Calling an nML program from Rust.

use std::io;

use plkit_base::{Limit, Limits, Source};
use plkit_nml::{Data, Host, Session, Stopped};

const PROGRAM: &str = r#"
type exp = Num of int | Add of exp * exp | Hole
exception Stuck of exp
structure Eval = struct
  fun eval (Num n) = n | eval (Add (a, b)) = eval a + eval b | eval e = raise Stuck e
end
fun same (x : exp * {flag: bool, name: string} * real list * char array * unit ref) = x
fun spin () = spin ()
fun dive n = 1 + dive n
fun hoard all = hoard (0 :: all)
fun chatter () = print_string "ha"; chatter ()
val put = let val r = ref [] in fn x => r := [x] end
type ring = End | Ring of ring ref
val ring = let val r = ref End in r := Ring r; !r end
"#;

fn session() -> Session {
    let mut session = Session::stressed();
    session.load(Source::new("test.n", PROGRAM)).unwrap();
    session
}

fn call(
    session: &mut Session,
    name: &str,
    arguments: &[Data],
    limits: Limits,
) -> Result<Data, Stopped> {
    let mut host = Host {
        input: &mut io::empty(),
        output: &mut io::sink(),
        errors: &mut io::sink(),
        room: Some(100),
    };
    session.call(name, arguments, limits, &mut host)
}

fn node(name: &str, argument: Option<Data>) -> Data {
    Data::Constructor(name.into(), argument.map(Box::new))
}

fn sum(right: Data) -> Data {
    node("Add", Some(Data::Tuple(vec![node("Num", Some(Data::Int(40))), right])))
}

#[test]
fn values_go_in_and_come_out() {
    let (session, limits) = (&mut session(), Limits::default());
    let closed = sum(node("Num", Some(Data::Int(2))));
    assert_eq!(call(session, "Eval.eval", &[closed], limits).unwrap(), Data::Int(42));
    let record = Data::Record(vec![
        ("flag".into(), Data::Bool(true)),
        ("name".into(), Data::Str("가".into())),
    ]);
    let all = [Data::Tuple(vec![
        sum(node("Hole", None)),
        record,
        Data::List(vec![Data::Real(0.5)]),
        Data::Array(vec![Data::Char(b'c')]),
        Data::Ref(Box::new(Data::Tuple(vec![]))),
    ])];
    assert_eq!(call(session, "same", &all, limits).unwrap(), all[0]);
    let stuck = call(session, "Eval.eval", &[sum(node("Hole", None))], limits).unwrap_err();
    assert_eq!(stuck.diagnostic().message, "uncaught exception Stuck Hole");
    assert!(call(session, "ring", &[], limits).unwrap().to_string().contains("..."));
}

#[test]
fn each_limit_stops_a_call_and_the_session_goes_on() {
    let (session, default) = (&mut Session::new(), Limits::default());
    session.load(Source::new("test.n", PROGRAM)).unwrap();
    let mut limit = |name, argument, limits| match call(session, name, &[argument], limits) {
        Err(Stopped::Limit(limit, _)) => limit,
        other => panic!("{name}: {other:?}"),
    };
    assert!(matches!(
        limit("spin", Data::Tuple(vec![]), Limits { steps: Some(1000), ..default }),
        Limit::Steps(_)
    ));
    assert!(matches!(
        limit("dive", Data::Int(0), Limits { depth: 1000, ..default }),
        Limit::Depth(_)
    ));
    assert!(matches!(
        limit("hoard", Data::List(vec![]), Limits { memory: 16 << 20, ..default }),
        Limit::Memory(_)
    ));
    assert!(matches!(limit("chatter", Data::Tuple(vec![]), default), Limit::Output));
    assert_eq!(
        call(session, "List.length", &[Data::List(vec![Data::Int(7)])], default).unwrap(),
        Data::Int(1)
    );
}

#[test]
fn nothing_runs_on_a_value_of_another_type() {
    let session = &mut session();
    for (name, arguments) in [
        ("absent", vec![]),
        ("Eval.eval", vec![Data::Int(1)]),
        ("Eval.eval", vec![node("Num", None)]),
        ("Eval.eval", vec![node("Hole", None), Data::Int(1)]),
        ("dive", vec![Data::Int(i64::MAX)]),
        ("put", vec![Data::Int(1)]),
    ] {
        assert!(
            matches!(call(session, name, &arguments, Limits::default()), Err(Stopped::Refused(_))),
            "{name}"
        );
    }
}

#[test]
fn nothing_runs_on_a_value_that_was_never_made() {
    let session = &mut Session::new();
    session.load(Source::new("a.n", "val s : string = raise Exit")).unwrap();
    session.load(Source::new("b.n", "fun f () = s ^ s")).unwrap();
    let mut attempt = || call(session, "f", &[Data::Tuple(vec![])], Limits::default());
    assert!(matches!(attempt(), Err(Stopped::Uncaught(..))));
    assert!(matches!(attempt(), Err(Stopped::Refused(_))));
}
