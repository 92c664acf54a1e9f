(* Model-written and correct. One step at a time, renaming every binder with a counter; the book's combinators. *)

type exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
and var = string

type lambda =
  | LVAR of var
  | LPROC of var * lambda
  | LCALL of lambda * lambda

let counter = ref 0
let fresh () = incr counter; "v" ^ string_of_int !counter

let rec subst x value term =
  match term with
  | LVAR y -> if x = y then value else term
  | LPROC (y, body) -> let z = fresh () in LPROC (z, subst x value (subst y (LVAR z) body))
  | LCALL (f, a) -> LCALL (subst x value f, subst x value a)

let rec step term =
  match term with
  | LVAR _ -> None
  | LPROC (x, body) -> Option.map (fun next -> LPROC (x, next)) (step body)
  | LCALL (LPROC (x, body), a) -> Some (subst x a body)
  | LCALL (f, a) ->
    (match step f with
     | Some next -> Some (LCALL (next, a))
     | None -> Option.map (fun next -> LCALL (f, next)) (step a))

let rec reduce term = match step term with Some next -> reduce next | None -> term

let lam names body = List.fold_right (fun x inner -> LPROC (x, inner)) names body
let app f args = List.fold_left (fun inner a -> LCALL (inner, a)) f args
let call f args = app (LVAR f) args
let s = LVAR "s"
let z = LVAR "z"
let yes = lam ["t"; "f"] (LVAR "t")
let no = lam ["t"; "f"] (LVAR "f")
let plus = lam ["n"; "m"; "s"; "z"] (call "m" [s; call "n" [s; z]])
let times = lam ["n"; "m"; "s"] (call "m" [call "n" [s]])
let shift = lam ["g"; "h"] (call "h" [call "g" [s]])
let pred = lam ["n"; "s"; "z"] (call "n" [shift; lam ["u"] z; lam ["u"] (LVAR "u")])
let half = lam ["x"] (call "f" [call "x" [LVAR "x"]])

let rec power n = if n = 0 then z else LCALL (s, power (n - 1))

let rec translate exp =
  match exp with
  | CONST n -> lam ["s"; "z"] (power n)
  | VAR x -> LVAR x
  | ADD (e1, e2) -> app plus [translate e1; translate e2]
  | SUB (e1, e2) -> app (translate e2) [pred; translate e1]
  | MUL (e1, e2) -> app times [translate e1; translate e2]
  | ISZERO e -> app (translate e) [lam ["x"] no; yes]
  | IF (e1, e2, e3) -> app (translate e1) [translate e2; translate e3]
  | LET (x, e1, e2) -> LCALL (LPROC (x, translate e2), translate e1)
  | LETREC (f, x, e1, e2) ->
    let fix = lam ["f"] (LCALL (half, half)) in
    LCALL (LPROC (f, translate e2), LCALL (fix, lam [f; x] (translate e1)))
  | PROC (x, e) -> LPROC (x, translate e)
  | CALL (e1, e2) -> LCALL (translate e1, translate e2)
