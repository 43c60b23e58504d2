export default (list, item) => list.includes(item);
