// The store saves only strings, which localForage writes as JSON.
export default {
  serialize: (value, done) => done(JSON.stringify(value)),
  deserialize: JSON.parse,
};
