export default Promise;
