(* Model-written and correct. Continuation-passing style, with kinds checked early. *)

type exp =
  | CONST of int
  | ADD of exp * exp
  | SUB of exp * exp
  | VAR of var
  | LET of var * exp * exp
  | IF of exp * exp * exp
  | ISZERO of exp
and var = string

type value = Int of int | Bool of bool

let empty_env = []

let rec step exp env k =
  match exp with
  | CONST n -> k (Int n)
  | VAR x -> k (List.assoc x env)
  | ADD (l, r) -> integer l env (fun a -> integer r env (fun b -> k (Int (a + b))))
  | SUB (l, r) -> integer l env (fun a -> integer r env (fun b -> k (Int (a - b))))
  | ISZERO e -> integer e env (fun n -> k (Bool (n = 0)))
  | IF (test, yes, no) ->
    step test env (function Bool b -> step (if b then yes else no) env k | _ -> raise Exit)
  | LET (x, bound, body) -> step bound env (fun v -> step body ((x, v) :: env) k)

and integer exp env k = step exp env (function Int n -> k n | _ -> raise Exit)

let eval exp env = step exp env (fun v -> v)
