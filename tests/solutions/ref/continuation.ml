(* Model-written and correct. Continuation-passing style, with a map as the memory. *)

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

module Store = Map.Make (Int)

type value =
  | Int of int
  | Bool of bool
  | Closure of var option * var * exp * (var * value) list
  | Loc of int

let empty_env = []
let empty_mem = Store.empty

let allocate v k mem = let l = Store.cardinal mem in k l (Store.add l v mem)
let read l k mem = k (Store.find l mem) mem
let write l k v mem = k v (Store.add l v mem)

let rec step exp env k =
  let integer e next = step e env (function Int n -> next n | _ -> raise Exit) in
  let arithmetic op l r = integer l (fun a -> integer r (fun b -> k (Int (op a b)))) in
  match exp with
  | CONST n -> k (Int n)
  | ADD (l, r) -> arithmetic ( + ) l r
  | SUB (l, r) -> arithmetic ( - ) l r
  | MUL (l, r) -> arithmetic ( * ) l r
  | DIV (l, r) -> arithmetic ( / ) l r
  | ISZERO e -> integer e (fun n -> k (Bool (n = 0)))
  | IF (test, yes, no) ->
    step test env (function Bool b -> step (if b then yes else no) env k | _ -> raise Exit)
  | SEQ (first, second) -> step first env (fun _ -> step second env k)
  | PROC (x, body) -> k (Closure (None, x, body, env))
  | LET (x, bound, body) -> step bound env (fun v -> bind x v env (fun inner -> step body inner k))
  | LETREC (f, x, body, rest) ->
    bind f (Closure (Some f, x, body, env)) env (fun inner -> step rest inner k)
  | VAR x -> k (List.assoc x env)
  | CALL (callee, argument) -> step callee env (fun f -> step argument env (fun v -> enter f v k))
  | NEWREF e -> step e env (fun v -> allocate v (fun l -> k (Loc l)))
  | DEREF e -> step e env (function Loc l -> read l k | _ -> raise Exit)
  | SETREF (target, e) ->
    step target env (function Loc l -> step e env (write l k) | _ -> raise Exit)

and bind x v env next = next ((x, v) :: env)

and enter callee argument k =
  match callee with
  | Closure (None, x, body, saved) -> step body ((x, argument) :: saved) k
  | Closure (Some f, x, body, saved) ->
    bind f callee saved (fun inner -> step body ((x, argument) :: inner) k)
  | _ -> raise Exit

let eval exp env mem = step exp env (fun v last -> (v, last)) mem
