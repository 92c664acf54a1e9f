(* Model-written: OCaml's own functions and references, with kinds checked early. *)

module M = struct
  type exp =
    | CONST of const
    | VAR of id
    | FN of id * exp
    | APP of exp * exp
    | LET of decl * exp
    | IF of exp * exp * exp
    | BOP of bop * exp * exp
    | READ
    | WRITE of exp
    | MALLOC of exp
    | ASSIGN of exp * exp
    | BANG of exp
    | SEQ of exp * exp
    | PAIR of exp * exp
    | FST of exp
    | SND of exp
  and const = S of string | N of int | B of bool
  and id = string
  and decl = REC of id * id * exp | VAL of id * exp
  and bop = ADD | SUB | EQ | AND | OR

  type value =
    | Const of const
    | Cell of value ref
    | Both of (value * value)
    | Function of (value -> value)

  let number = function Const (N n) -> n | _ -> failwith "number"
  let truth = function Const (B b) -> b | _ -> failwith "truth"
  let cell = function Cell r -> r | _ -> failwith "cell"
  let both = function Both p -> p | _ -> failwith "pair"
  let callable = function Function f -> f | _ -> failwith "function"

  let operator op left =
    match (op, left) with
    | ADD, Const (N m) -> fun right -> N (m + number right)
    | SUB, Const (N m) -> fun right -> N (m - number right)
    | AND, Const (B a) -> fun right -> B (a && truth right)
    | OR, Const (B a) -> fun right -> B (a || truth right)
    | EQ, Const (N m) -> fun right -> B (m = number right)
    | EQ, Const (B a) -> fun right -> B (a = truth right)
    | EQ, Const (S s) -> ( function Const (S t) -> B (s = t) | _ -> failwith "string")
    | EQ, Cell r -> fun right -> B (r == cell right)
    | _ -> failwith "operand"

  let rec eval env = function
    | CONST c -> Const c
    | VAR x -> List.assoc x env
    | FN (x, body) -> Function (fun v -> eval ((x, v) :: env) body)
    | APP (f, argument) ->
      let f = callable (eval env f) in
      f (eval env argument)
    | LET (VAL (x, bound), body) -> eval ((x, eval env bound) :: env) body
    | LET (REC (f, x, bound), body) ->
      let rec self = Function (fun v -> eval ((x, v) :: (f, self) :: env) bound) in
      eval ((f, self) :: env) body
    | IF (test, yes, no) -> if truth (eval env test) then eval env yes else eval env no
    | BOP (op, left, right) ->
      let finish = operator op (eval env left) in
      Const (finish (eval env right))
    | READ -> Const (N (Scanf.scanf " %d" Fun.id))
    | WRITE e ->
      let v = eval env e in
      (match v with
      | Const (S s) -> Printf.printf "%s\n" s
      | Const (B b) -> Printf.printf "%b\n" b
      | _ -> Printf.printf "%d\n" (number v));
      v
    | MALLOC e -> Cell (ref (eval env e))
    | ASSIGN (target, e) ->
      let r = cell (eval env target) in
      r := eval env e;
      !r
    | BANG e -> !(cell (eval env e))
    | SEQ (first, second) ->
      ignore (eval env first);
      eval env second
    | PAIR (first, second) ->
      let v = eval env first in
      Both (v, eval env second)
    | FST e -> fst (both (eval env e))
    | SND e -> snd (both (eval env e))

  let run program = ignore (eval [] program)
end
