// pipeline: ir
// twin: Short({wanted: amount, held: held}) => Short(held, amount)
pragma solidity 0.8.28;
contract Wallet {
    error Short(uint256 held, uint256 wanted);
    mapping(address => uint256) public balances;
    function deposit() external payable { balances[msg.sender] += msg.value; }
    function spend(uint256 amount) external {
        uint256 held = balances[msg.sender];
        require(amount <= held, Short({wanted: amount, held: held}));
        balances[msg.sender] = held - amount;
    }
}
