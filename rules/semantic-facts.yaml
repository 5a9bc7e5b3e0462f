
- name: mean-exponential
  about: The mean of one exponential.
  label: eqn:int-simp
  section: appendix B
  params: {theta: real, a: integer}
  left: mean[theta]{ Scalar[exp(I*a*theta)] }
  right: Scalar[if(a == 0, 1, 0)]

- name: diff-scalar
  about: The derivative of one number.
  label: dgboxsingle
  section: "3"
  remark: The paper differentiates one green state entry by entry. This is the entry that varies.
  params: {theta: real, f: function}
  left: diff[theta]{ Scalar[f(theta)] }
  right: Scalar[f'(theta)]
