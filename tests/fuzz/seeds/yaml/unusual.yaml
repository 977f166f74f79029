%YAML 1.2
---
a: &a {b: ~, c: "\u00e9\n"}
d: {<<: [*a, {e: 1}], b: !!str 2}
f: >-
  g
  h
? i
: 'j''k'
...
