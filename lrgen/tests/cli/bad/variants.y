%define api.tree.typed
%%
s : 'a' %variant A
  | ('b' %variant B | 'c') %variant A
  ;
