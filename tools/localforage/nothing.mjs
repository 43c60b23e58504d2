// Stands for the serializer, and for the helpers that call callbacks. The store uses neither.
export default function nothing() {}
