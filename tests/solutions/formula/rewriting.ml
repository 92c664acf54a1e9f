(* Model-written. *)

type formula =
  | True
  | False
  | Not of formula
  | AndAlso of formula * formula
  | OrElse of formula * formula
  | Imply of formula * formula
  | Equal of exp * exp

and exp = Num of int | Plus of exp * exp | Minus of exp * exp

let rec value = function
  | Num n -> n
  | Plus (a, b) -> value b + value a
  | Minus (a, b) -> -value b + value a

let rec eval = function
  | True -> true
  | False -> eval (Not True)
  | Not p -> eval p = false
  | AndAlso (p, q) -> eval q && eval p
  | OrElse (p, q) -> eval (Not (AndAlso (Not p, Not q)))
  | Imply (p, q) -> eval (OrElse (Not p, q))
  | Equal (a, b) -> value (Minus (a, b)) = 0
