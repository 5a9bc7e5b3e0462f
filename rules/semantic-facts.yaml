
- name: mean-exponential
  about: The mean of one exponential.
  label: eqn:int-simp
  section: appendix B
  params: {theta: real, a: integer}
  left: mean[theta]{ Scalar[exp(I*a*theta)] }
  right: Scalar[if(a == 0, 1, 0)]
