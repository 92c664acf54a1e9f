(* Model-written. Right, in continuation-passing style, with its own list functions. *)

type program = exp
and exp =
  | UNIT
  | TRUE
  | FALSE
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | EQUAL of exp * exp
  | LESS of exp * exp
  | NOT of exp
  | NIL
  | CONS of exp * exp
  | APPEND of exp * exp
  | HEAD of exp
  | TAIL of exp
  | ISNIL of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | LETMREC of (var * var * exp) * (var * var * exp) * exp
  | PROC of var * exp
  | CALL of exp * exp
  | PRINT of exp
  | SEQ of exp * exp
and var = string

type value =
  | Unit
  | Int of int
  | Bool of bool
  | List of value list
  | Closure of (value -> (value -> value) -> value)

(* The library is not allowed, so here is what is needed of it. *)
module List = struct
  let hd = function [] -> failwith "hd" | x :: _ -> x
  let tl = function [] -> failwith "tl" | _ :: t -> t
  let rec assoc x = function
    | [] -> failwith ("unbound " ^ x)
    | (y, v) :: t -> if x = y then v else assoc x t
end

let rec step exp env k =
  match exp with
  | UNIT -> k Unit
  | TRUE -> k (Bool true)
  | FALSE -> k (Bool false)
  | NIL -> k (List [])
  | CONST n -> k (Int n)
  | VAR x -> k (List.assoc x env)
  | ADD (l, r) -> integers l r env (fun a b -> k (Int (a + b)))
  | SUB (l, r) -> integers l r env (fun a b -> k (Int (a - b)))
  | MUL (l, r) -> integers l r env (fun a b -> k (Int (a * b)))
  | DIV (l, r) -> integers l r env (fun a b -> k (Int (a / b)))
  | LESS (l, r) -> integers l r env (fun a b -> k (Bool (a < b)))
  | EQUAL (l, r) ->
    step l env (function
      | Int a -> integer r env (fun b -> k (Bool (a = b)))
      | Bool a -> boolean r env (fun b -> k (Bool (a = b)))
      | List a -> sequence r env (fun b -> k (Bool (a = b)))
      | _ -> raise Exit)
  | NOT e -> boolean e env (fun b -> k (Bool (not b)))
  | CONS (l, r) -> step l env (fun v -> sequence r env (fun s -> k (List (v :: s))))
  | APPEND (l, r) -> sequence l env (fun a -> sequence r env (fun b -> k (List (a @ b))))
  | HEAD e -> sequence e env (fun s -> k (List.hd s))
  | TAIL e -> sequence e env (fun s -> k (List (List.tl s)))
  | ISNIL e -> sequence e env (function [] -> k (Bool true) | _ -> k (Bool false))
  | IF (test, yes, no) -> boolean test env (fun b -> step (if b then yes else no) env k)
  | LET (x, bound, body) -> step bound env (fun v -> step body ((x, v) :: env) k)
  | PROC (x, body) -> k (Closure (fun v return -> step body ((x, v) :: env) return))
  | LETREC (f, x, body, rest) ->
    let rec self = Closure (fun v return -> step body ((f, self) :: (x, v) :: env) return) in
    step rest ((f, self) :: env) k
  | LETMREC ((f, x, ef), (g, y, eg), rest) ->
    let rec inner =
      (g, Closure (fun v return -> step eg ((y, v) :: inner) return))
      :: (f, Closure (fun v return -> step ef ((x, v) :: inner) return))
      :: env
    in
    step rest inner k
  | CALL (callee, argument) ->
    step callee env (function
      | Closure enter -> step argument env (fun v -> enter v k)
      | _ -> raise Exit)
  | PRINT e ->
    step e env (function Int n -> Printf.printf "%d\n" n; k Unit | _ -> k Unit)
  | SEQ (first, second) -> step first env (fun _ -> step second env k)

and integers l r env k = integer l env (fun a -> integer r env (fun b -> k a b))
and integer exp env k = step exp env (function Int n -> k n | _ -> raise Exit)
and boolean exp env k = step exp env (function Bool b -> k b | _ -> raise Exit)
and sequence exp env k = step exp env (function List s -> k s | _ -> raise Exit)

let run program = step program [] (fun v -> v)
