format: 1
extend: proc
title: An interpreter with functions and dynamic scope (chapter 4)
file: proc-dynamic.ml
options: {scope: dynamic}
