//! The functions that the machine has built in, by the names that the library asks for.

macro_rules! natives {
    ($($native:ident $name:literal $arity:literal,)*) => {
        /// A function that is written in Rust.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Native {
            $(#[doc = $name] $native,)*
        }

        impl Native {
            /// How many arguments it takes.
            pub fn arity(self) -> usize {
                match self { $(Native::$native => $arity,)* }
            }

            pub(crate) fn named(name: &str) -> Option<Native> {
                match name { $($name => Some(Native::$native),)* _ => None }
            }
        }
    };
}

natives! {
    Power "power" 2, ShiftLeft "shift_left" 2, ShiftRight "shift_right" 2,
    And "land" 2, Or "lor" 2, Xor "lxor" 2, LogicalShift "lsr" 2,
    PowerReal "power_real" 2, NegateReal "negate_real" 1, Float "float" 1, Truncate "truncate" 1,
    Abs "abs_float" 1, Floor "floor" 1, Ceil "ceil" 1, Sqrt "sqrt" 1, Exp "exp" 1, Log "log" 1,
    Sin "sin" 1, Cos "cos" 1, Tan "tan" 1, Atan "atan" 1, Atan2 "atan2" 2,
    Compare "compare" 2, Hash "hash" 1, Identity "identity" 1,
    ArrayMake "array_make" 2,
    Concat "concat" 2, StringLength "string_length" 1, StringGet "string_get" 2, StringSub "string_sub" 3,
    Join "join" 2, Implode "implode" 2,
    StringOfInt "string_of_int" 1, IntOfString "int_of_string" 1,
    StringOfFloat "string_of_float" 1, FloatOfString "float_of_string" 1, Format "format" 2,
    Print "print_string" 1, PrintError "prerr_string" 1, Flush "flush" 1, ReadLine "read_line" 1, Exit "exit" 1,
}
