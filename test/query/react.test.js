import { React, ReactQuery, createRoot } from "../support/frameworks.bundle.js";
import { afterTest, expect, place, text, tick } from "../support/index.js";
import { world } from "../support/server.js";

it("a React component and an element share one client, and see each other's confirmed changes", async () => {
  const here = world({ refetch: false });
  const shown = await here.show();
  await here.rest();

  const queryKey = ["list", "main"];
  function Likes() {
    const { data } = ReactQuery.useQuery({ queryKey, staleTime: Infinity }, here.client);
    const onSuccess = (likes) => here.client.setQueryData(queryKey, (old) => ({ ...old, likes }));
    const { mutate } = ReactQuery.useMutation(
      { mutationFn: async () => 10, onSuccess },
      here.client,
    );
    return React.createElement("button", { onClick: () => mutate() }, data.likes);
  }
  const box = place("<div></div>");
  const root = createRoot(box);
  afterTest(() => root.unmount());
  root.render(React.createElement(Likes));
  const reactShows = async (likes) => {
    while (text(box) !== likes) await tick();
  };

  here.add("b");
  await reactShows("0");
  expect(shown()).to.equal("1 ab");
  await here.rest();
  await reactShows("1");
  box.firstChild.click();
  await reactShows("10");
  expect(shown()).to.equal("10 ab");
});
