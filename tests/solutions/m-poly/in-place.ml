(* Model-written: algorithm W, with variables that are solved in place. *)

open! M

type t = Node of string * t list | Unknown of unknown

(* Strictness is 0 for any type, 1 for those that = compares, and 2 for those that write prints. *)
and unknown = { mutable solution : t option; mutable strictness : int }

let unknown strictness = Unknown { solution = None; strictness }
let int, bool, string = (Node ("int", []), Node ("bool", []), Node ("string", []))
let refuse () = raise (TypeError "no type")
let rec resolve = function Unknown { solution = Some t; _ } -> resolve t | t -> t

let rec unknowns t =
  match resolve t with Unknown u -> [ u ] | Node (_, parts) -> List.concat_map unknowns parts

let rec unify one other =
  match (resolve one, resolve other) with
  | Unknown u, Unknown v ->
    v.strictness <- max u.strictness v.strictness;
    if u != v then u.solution <- Some other
  | Unknown u, (Node (head, _) as t) | (Node (head, _) as t), Unknown u ->
    let most = match head with "->" | "*" -> 0 | "loc" -> 1 | _ -> 2 in
    if u.strictness > most || List.memq u (unknowns t) then refuse ();
    u.solution <- Some t
  | Node (f, ts), Node (g, us) -> if f = g then List.iter2 unify ts us else refuse ()

let rec expansive = function
  | APP _ | MALLOC _ -> true
  | CONST _ | VAR _ | READ | FN _ -> false
  | WRITE e | BANG e | FST e | SND e -> expansive e
  | LET ((VAL (_, a) | REC (_, _, a)), b)
  | BOP (_, a, b) | ASSIGN (a, b) | SEQ (a, b) | PAIR (a, b) ->
    expansive a || expansive b
  | IF (a, b, c) -> expansive a || expansive b || expansive c

(* An environment holds each name's type, and a function that makes an instance of it. *)
let plain t = (t, fun () -> t)

let generalised env t =
  let fixed = List.concat_map (fun (_, (t, _)) -> unknowns t) env in
  let own = List.filter (fun u -> not (List.memq u fixed)) (unknowns t) in
  let rec copy fresh t =
    match resolve t with
    | Unknown u -> Option.value (List.assq_opt u fresh) ~default:t
    | Node (head, parts) -> Node (head, List.map (copy fresh) parts)
  in
  (t, fun () -> copy (List.map (fun u -> (u, unknown u.strictness)) own) t)

let rec infer env exp =
  let demand t e = unify t (infer env e) in
  let a = unknown 0 and b = unknown 0 in
  match exp with
  | CONST (N _) | READ -> int
  | CONST (B _) -> bool
  | CONST (S _) -> string
  | VAR x -> snd (List.assoc x env) ()
  | FN (x, e) -> Node ("->", [ a; infer ((x, plain a) :: env) e ])
  | LET (VAL (x, bound), body) ->
    let t = infer env bound in
    infer ((x, if expansive bound then plain t else generalised env t) :: env) body
  | LET (REC (f, x, bound), body) ->
    let t = Node ("->", [ a; b ]) in
    unify b (infer ((f, plain t) :: (x, plain a) :: env) bound);
    infer ((f, generalised env t) :: env) body
  | APP (f, argument) -> demand (Node ("->", [ infer env argument; a ])) f; a
  | IF (test, yes, no) -> demand bool test; List.iter (demand a) [ yes; no ]; a
  | BOP ((ADD | SUB), left, right) -> List.iter (demand int) [ left; right ]; int
  | BOP ((AND | OR), left, right) -> List.iter (demand bool) [ left; right ]; bool
  | BOP (EQ, left, right) -> List.iter (demand (unknown 1)) [ left; right ]; bool
  | WRITE e -> demand a e; unify a (unknown 2); a
  | MALLOC e -> Node ("loc", [ infer env e ])
  | ASSIGN (target, e) -> demand a e; demand (Node ("loc", [ a ])) target; a
  | BANG e -> demand (Node ("loc", [ a ])) e; a
  | SEQ (first, second) -> demand a first; infer env second
  | PAIR (first, second) -> Node ("*", [ infer env first; infer env second ])
  | FST e -> demand (Node ("*", [ a; b ])) e; a
  | SND e -> demand (Node ("*", [ a; b ])) e; b

let rec export t =
  match resolve t with
  | Node ("bool", _) -> TyBool
  | Node ("string", _) -> TyString
  | Node ("*", [ a; b ]) -> TyPair (export a, export b)
  | Node ("loc", [ a ]) -> TyLoc (export a)
  | _ -> TyInt

let check program = export (infer [] program)
