import { mutateGateway } from './bench/mutation-gateway.js';
console.log(await mutateGateway());
