pragma solidity ^0.5.0;

import "oz2/crowdsale/emission/MintedCrowdsale.sol";
import "oz2/crowdsale/validation/CappedCrowdsale.sol";
import "oz2/crowdsale/validation/TimedCrowdsale.sol";
import "oz2/ownership/Ownable.sol";

/// A timed, capped sale with a price that its owner sets, a bonus pool, and bulk orders paid from a deposit.
contract Sale2 is MintedCrowdsale, CappedCrowdsale, TimedCrowdsale, Ownable {
    uint256 public price = 1 finney;
    uint256 public bonusPercent;
    uint256 public bonusPool;
    uint256 public ordered;
    mapping(address => uint256) public deposits;
    mapping(address => uint256) public bonuses;

    constructor(uint256 rate, address payable wallet, uint256 cap, uint256 openingTime, uint256 closingTime)
        public
        Crowdsale(rate, wallet, new ERC20Mintable())
        CappedCrowdsale(cap)
        TimedCrowdsale(openingTime, closingTime)
    {}

    function setBonus(uint256 percent) external onlyOwner {
        bonusPercent = percent;
    }

    function fundBonuses(uint256 amount) external onlyOwner {
        bonusPool = bonusPool.add(amount);
    }

    function extend(uint256 extra) external onlyOwner {
        _extendTime(closingTime().add(extra));
    }

    function deposit() external payable onlyWhileOpen {
        deposits[msg.sender] = deposits[msg.sender].add(msg.value);
    }

    function order(uint256 lots) external onlyWhileOpen {
        uint256 cost = lots.mul(price);
        deposits[msg.sender] = deposits[msg.sender].sub(cost);
        ordered = ordered.add(lots);
    }

    function claimBonus(uint256 amount) external {
        require(hasClosed());
        bonuses[msg.sender] = bonuses[msg.sender].sub(amount);
        _deliverTokens(msg.sender, amount);
    }

    function _updatePurchasingState(address buyer, uint256 weiAmount) internal {
        uint256 bonus = weiAmount.mul(bonusPercent) / 100;
        bonusPool = bonusPool.sub(bonus);
        bonuses[buyer] = bonuses[buyer].add(bonus);
    }
}
