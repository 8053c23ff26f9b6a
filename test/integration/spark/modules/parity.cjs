exports.isEven = (n) => n % 2 === 0;
