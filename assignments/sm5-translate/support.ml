(* The syntax of K-- and the machine SM5. Each module holds itself again, so that both
   [K.NUM] and, after [open K], [K.NUM] and [NUM] can be written. *)

module K = struct
  module K = struct
    type id = string

    type exp =
      | NUM of int | TRUE | FALSE | UNIT | VAR of id
      | ADD of exp * exp | SUB of exp * exp | MUL of exp * exp | DIV of exp * exp
      | EQUAL of exp * exp | LESS of exp * exp | NOT of exp
      | SEQ of exp * exp | IF of exp * exp * exp | WHILE of exp * exp | FOR of id * exp * exp * exp
      | LETV of id * exp * exp | LETF of id * id * exp * exp | CALLV of id * exp | CALLR of id * id
      | ASSIGN of id * exp | READ of id | WRITE of exp

    type program = exp
  end

  include K
end

module Sm5 = struct
  module Sm5 = struct
    type loc = int * int
    type record = (string * loc) list
    type value = Z of int | B of bool | L of loc | Unit | R of record

    type cmd =
      | PUSH of obj | POP | STORE | LOAD | JTR of command * command | MALLOC
      | BOX of int | UNBOX of string | BIND of string | UNBIND | GET | PUT | CALL
      | ADD | SUB | MUL | DIV | EQ | LESS | NOT

    and obj = Val of value | Id of string | Fn of string * command
    and command = cmd list

    type proc = string * command * environment
    and evalue = Loc of loc | Proc of proc
    and environment = (string * evalue) list

    type svalue = V of value | P of proc | M of (string * evalue)
    type stack = svalue list
    type memory = (loc * value) list
    type continuation = (command * environment) list

    exception GC_Failure
    exception Error of string

    let debug_mode = ref false
    let gc_mode = ref false
    let loc_id = ref 0
    let fresh () = incr loc_id; (!loc_id, 0)

    let find what key pairs =
      match List.assoc_opt key pairs with Some found -> found | None -> raise (Error what)

    let store l v m = (l, v) :: List.remove_assoc l m
    let moved (base, offset) z = if offset + z < 0 then raise (Error "negative offset") else L (base, offset + z)

    let rec box count fields s =
      match s with
      | _ when count = 0 && fields <> [] -> V (R fields) :: s
      | M (x, Loc l) :: rest when count > 0 -> box (count - 1) ((x, l) :: fields) rest
      | _ -> raise (Error "box needs entries with locations")

    let binary operator v1 v2 =
      match (operator, v1, v2) with
      | ADD, Z a, Z b -> Z (a + b)
      | ADD, L l, Z z | ADD, Z z, L l -> moved l z
      | SUB, Z a, Z b -> Z (a - b)
      | SUB, L l, Z z -> moved l (-z)
      | MUL, Z a, Z b -> Z (a * b)
      | DIV, Z a, Z b when b <> 0 -> Z (a / b)
      | LESS, Z a, Z b -> B (a < b)
      | EQ, R a, R b -> B (List.sort compare a = List.sort compare b)
      | EQ, _, _ -> B (v1 = v2)
      | _ -> raise (Error "no rule fits these operands")

    let rec go (s : stack) (m : memory) (e : environment) (c : command) (k : continuation) =
      match (c, s, e, k) with
      | [], _, _, [] -> ()
      | [], _, _, (c, e) :: k -> go s m e c k
      | PUSH (Val v) :: c, _, _, _ -> go (V v :: s) m e c k
      | PUSH (Id x) :: c, _, _, _ ->
        go ((match find "unbound name" x e with Loc l -> V (L l) | Proc p -> P p) :: s) m e c k
      | PUSH (Fn (x, body)) :: c, _, _, _ -> go (P (x, body, e) :: s) m e c k
      | POP :: c, _ :: s, _, _ -> go s m e c k
      | STORE :: c, V (L l) :: V v :: s, _, _ -> go s (store l v m) e c k
      | LOAD :: c, V (L l) :: s, _, _ -> go (V (find "nothing is stored there" l m) :: s) m e c k
      | JTR (yes, no) :: c, V (B b) :: s, _, _ -> go s m e ((if b then yes else no) @ c) k
      | MALLOC :: c, _, _, _ -> go (V (L (fresh ())) :: s) m e c k
      | BOX count :: c, _, _, _ -> go (box count [] s) m e c k
      | UNBOX x :: c, V (R r) :: s, _, _ -> go (V (L (find "no such field" x r)) :: s) m e c k
      | BIND x :: c, V (L l) :: s, _, _ -> go s m ((x, Loc l) :: e) c k
      | BIND x :: c, P p :: s, _, _ -> go s m ((x, Proc p) :: e) c k
      | UNBIND :: c, _, entry :: e, _ -> go (M entry :: s) m e c k
      | GET :: c, _, _, _ -> go (V (Z (read_int ())) :: s) m e c k
      | PUT :: c, V (Z z) :: s, _, _ -> print_endline (string_of_int z); go s m e c k
      | CALL :: c, V (L l) :: V v :: P (x, body, saved) :: s, _, _ ->
        go s (store l v m) ((x, Loc l) :: saved) body ((c, e) :: k)
      | NOT :: c, V (B b) :: s, _, _ -> go (V (B (not b)) :: s) m e c k
      | operator :: c, V v2 :: V v1 :: s, _, _ -> go (V (binary operator v1 v2) :: s) m e c k
      | _ -> raise (Error "no rule fits")

    let run (code : command) = go [] [] [] code []
  end

  include Sm5
end

module Machine = Sm5
