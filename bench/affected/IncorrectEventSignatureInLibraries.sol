// pipeline: legacy
// twin: Token token => address token
pragma solidity 0.5.7;
contract Token { uint256 public supply; }
library Payments {
    event Paid(Token token, uint256 amount);
    function note(Token token, uint256 amount) internal { emit Paid(token, amount); }
}
contract Till { function pay(Token token, uint256 amount) public { Payments.note(token, amount); } }
