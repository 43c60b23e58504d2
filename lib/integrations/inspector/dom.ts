// Nothing here parses HTML, so a user's text stays text, and Trusted Types have nothing to refuse.

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function button(label: string, onClick: () => void, className = ''): HTMLButtonElement {
  const made = element('button', { type: 'button', class: `action ${className}` }, label);
  made.addEventListener('click', onClick);
  return made;
}

/** Leaves the same text alone, so that a selection in it lasts. */
export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** Moves no child that is in its place, since a move takes the focus from it. */
export function setChildren(parent: Element, children: readonly Element[]): void {
  const kept = new Set(children);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  children.forEach((child, index) => {
    const there = parent.children.item(index);
    if (there !== child) parent.insertBefore(child, there);
  });
}

export function hasFocus(part: Element): boolean {
  return part.contains((part.getRootNode() as Partial<ShadowRoot>).activeElement ?? null);
}
