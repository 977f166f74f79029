# A comment
a: 1
b c:
  - [1, -2.5, {d: "e: f", "g":'h'}]
  - i: (j) * k # l
    m:
    - ../n#.obj
  - - o
p: {q: [
  r,
  ]}
