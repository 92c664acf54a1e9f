(* Model-written and correct. OCaml's own references are the cells, and kinds are checked early. *)

type program = exp
and exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
  | NEWREF of exp
  | DEREF of exp
  | SETREF of exp * exp
  | SEQ of exp * exp
and var = string

type value =
  | Int of int
  | Bool of bool
  | Function of (value -> value)
  | Cell of value ref

let empty_env = []
let empty_mem = ()

let rec value env exp =
  match exp with
  | CONST n -> Int n
  | ADD (l, r) -> arithmetic env ( + ) l r
  | SUB (l, r) -> arithmetic env ( - ) l r
  | MUL (l, r) -> arithmetic env ( * ) l r
  | DIV (l, r) -> arithmetic env ( / ) l r
  | ISZERO e -> Bool (integer env e = 0)
  | IF (test, yes, no) ->
    (match value env test with Bool b -> value env (if b then yes else no) | _ -> raise Exit)
  | SEQ (first, second) -> ignore (value env first); value env second
  | PROC (x, body) -> Function (fun argument -> value ((x, argument) :: env) body)
  | VAR x -> List.assoc x env
  | LET (x, bound, body) -> value ((x, value env bound) :: env) body
  | LETREC (f, x, body, rest) ->
    let rec self = Function (fun argument -> value ((f, self) :: (x, argument) :: env) body) in
    value ((f, self) :: env) rest
  | CALL (callee, argument) -> let enter = callable env callee in enter (value env argument)
  | NEWREF e -> Cell (ref (value env e))
  | DEREF e -> !(cell env e)
  | SETREF (target, e) -> store env (cell env target) e

and arithmetic env op l r = let a = integer env l in Int (op a (integer env r))
and integer env e = match value env e with Int n -> n | _ -> raise Exit
and callable env e = match value env e with Function enter -> enter | _ -> raise Exit
and cell env e = match value env e with Cell c -> c | _ -> raise Exit
and store env c e = c := value env e; !c

let eval exp env mem = (value env exp, mem)
