import { createGraphQLError, createSchema, createYoga } from "graphql-yoga";
import { listen } from "./listen.js";
import { prepare, runScenarios } from "./scenarios.js";

const blankError = "A name is required.";
const customers = new Map();
let lastId = 0;

function save(id, input) {
  if (input.name === "") {
    throw createGraphQLError("That is not valid.", {
      extensions: { fields: { name: [blankError] } },
    });
  }
  customers.set(id, { ...customers.get(id), ...input, id });
  return customers.get(id);
}
const add = (input) => save(String(++lastId), input);

const schema = createSchema({
  typeDefs: `
    type Customer { id: ID!, name: String!, email: String }
    input CustomerInput { name: String, email: String }
    type Query { customers: [Customer!]!, customer(id: ID!): Customer }
    type Mutation {
      addCustomer(input: CustomerInput!): Customer!
      editCustomer(id: ID!, input: CustomerInput!): Customer
      removeCustomer(id: ID!): Boolean!
    }`,
  resolvers: {
    Query: { customers: () => [...customers.values()], customer: (_, { id }) => customers.get(id) },
    Mutation: {
      addCustomer: (_, { input }) => add(input),
      editCustomer: (_, { id, input }) => (customers.has(id) ? save(id, input) : null),
      removeCustomer: (_, { id }) => customers.delete(id),
    },
  },
});

const server = {
  url: await listen(createYoga({ schema, logging: false })),
  blankError,
  customers: async () => [...customers.values()],
  reset(names) {
    customers.clear();
    for (const name of names) add({ name, email: "" });
  },
};
runScenarios(await prepare("docs/how-to/servers/graphql.ts", server), server);
