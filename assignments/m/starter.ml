(* An interpreter for M. A string constant includes its two quotes. *)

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

  exception RunError of string
  exception TypeError of string

  type loc = int

  type value =
    | Int of int
    | String of string
    | Bool of bool
    | Loc of loc
    | Pair of value * value
    | Closure of closure
  and closure = fexpr * env
  and fexpr = Fun of id * exp | RecFun of id * id * exp
  and env = id -> value

  (* The next free location, and the contents of those before it. *)
  type memory = int * (loc -> value)

  let empty_env : env = fun x -> raise (RunError ("unbound name " ^ x))
  let empty_memory : memory = (0, fun _ -> raise (RunError "no such location"))
  let bind (env : env) x value : env = fun y -> if y = x then value else env y
  let load ((_, cells) : memory) l = cells l

  let store ((next, cells) : memory) l value : memory =
    (next, fun k -> if k = l then value else cells k)

  let malloc ((next, cells) : memory) : loc * memory = (next, (next + 1, cells))

  let eval (_env : env) (memory : memory) (exp : exp) : value * memory =
    match exp with
    | CONST (N n) -> (Int n, memory)
    | _ -> failwith "eval is not written yet"

  let run (program : exp) : unit = ignore (eval empty_env empty_memory program)
end
