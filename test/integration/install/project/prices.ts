import * as fg from 'fugato';
import { Order } from './order.cjs';

const between = (low: number, high: number): { price: ReturnType<typeof fg.float> } => ({
  price: fg.float().between(low, high),
});

export default Order.partitionBy('state', { FL: between(5, 10), CA: between(10, 15) });
