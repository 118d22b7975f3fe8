format: 1
policy: sda
parameters: {rho: 0.1}
seed: word
order: priority
matching:
  Mei Ling: oak_0
  ada: oak_3
  bo: oak_3
  cy: null
allocation:
  "teacher#1": oak_0
  "teacher#2": oak_3
  annex: elm_3
groups:
  sampled: [bo]
  regular: [ada, cy, Mei Ling]
metrics: {matched: 3, unmatched: 1, borda: 3.0, envy_free_pairs: 1.0, envious_students: 0, most_envied: 0, empty_seats: 23, rank_profile: [3]}
strategyproof: {status: holds, reason: null}
source: {text: "/// Sample and deferred acceptance (Liu, Yahiro and Yokoo, 2023).\n/// Resources are placed as if everybody had the lists of the sample.\npolicy sda(rho = 0.1) {\n  sample rho as sampled;\n  match sampled by sd;\n  allocate by provide(sampled);\n  match rest as regular by da;\n  ensure strategyproof, fair among regular;\n}\n"}
version: "0.1.0"
instance_sha256: eb82e511b57c1e26482317fb492ff25ce00327df7faf4f50c529e31f8729ef17
instance:
  students:
    Mei Ling: [oak_0, elm_0]
    ada: [[oak_3, elm_3]]
    bo: [[oak_3, elm_3]]
    cy: []
  projects:
    oak_0: {ranking: [Mei Ling, "*"], max_students: 6}
    oak_3: {max_resources: 1}
    elm_0: {seats: 2}
    elm_3: {seats: 2}
  resources:
    teacher: {seats: {oak_0: 3, oak_3: 15}, count: 2}
    annex: {seats: 4, projects: [elm_0, elm_3]}
  priority: [bo, [ada, cy], "*"]
