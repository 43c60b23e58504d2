// Stands for two drivers, the serializer and the helpers that call callbacks. The store uses none.
export default function nothing() {}
